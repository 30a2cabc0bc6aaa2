"""Charts drawn for print, through matplotlib, which is slow to load and so is imported late."""
