"""Files that list the fish caught."""
