"""One page for a reader who does not have the program."""
