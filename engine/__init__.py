"""The science: parameters, the annual cycle, projections and analyses. No input or output."""
