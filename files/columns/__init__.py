"""The columns that a reader looks for: declared once, found, asked about and shown."""
