"""Views of field data."""
