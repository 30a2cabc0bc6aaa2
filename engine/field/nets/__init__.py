"""Gill nets: which lengths they hold, and the density that a standard netting implies."""
