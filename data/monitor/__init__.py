"""What a monitor is: its definition, its vintages, and the panel that they give on a day."""
