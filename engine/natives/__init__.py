"""What removal is for: the native fish, and what is stocked in place of bass."""
