"""Charts and tables drawn as text, for a terminal."""
