"""The published scenarios, as TOML files."""
