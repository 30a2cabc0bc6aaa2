"""Analyses that answer a manager's questions by running the annual cycle many times."""
