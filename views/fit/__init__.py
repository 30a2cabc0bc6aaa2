"""A model against the river's own record: the hindcast, the fit, and the fit's checks."""
