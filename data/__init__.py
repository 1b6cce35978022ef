"""What was published when: the monitor format, vintages, transforms and calendars."""
