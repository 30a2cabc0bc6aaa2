"""Charts drawn for print, through matplotlib. It is slow to load, so import this folder late."""
