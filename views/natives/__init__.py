"""The views of native fish, and of what is stocked in place of bass."""
