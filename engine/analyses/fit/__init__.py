"""Fit a model to a river's own record, and say how far the fit can be trusted."""
