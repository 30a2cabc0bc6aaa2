"""How many fish there were, from what a few passes caught."""
