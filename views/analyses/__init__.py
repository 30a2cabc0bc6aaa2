"""Views of the analyses, a file for each."""
