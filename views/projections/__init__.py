"""Views of P0, PMG and their decrements."""
