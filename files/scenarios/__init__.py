"""A scenario as plain data, as TOML and as a table, and the presets."""
