"""The population model: draws, weather, survival and the annual cycle, run in chunks."""
