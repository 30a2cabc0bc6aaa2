"""Files in and out: tables as people save them, scenarios, field data and results."""
