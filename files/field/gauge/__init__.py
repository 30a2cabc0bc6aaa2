"""Daily flow and water temperature, from gauge downloads and logger exports."""
