"""P0, PMG and decrements, and what they measure."""
