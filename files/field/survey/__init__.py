"""Files of removal passes and of marks and recaptures."""
