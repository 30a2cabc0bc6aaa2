"""Files of gill-net catches."""
