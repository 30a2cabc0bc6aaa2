"""Tables as people save them, and as they are written for a spreadsheet."""
