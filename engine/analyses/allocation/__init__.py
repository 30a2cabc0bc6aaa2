"""The parts of Optimise: the budget, what it is spent on, what is minimised, and the search."""
