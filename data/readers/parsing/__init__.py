"""What a cell or a column means: dates, numbers and headings."""
