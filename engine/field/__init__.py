"""What field data say about a reach."""
