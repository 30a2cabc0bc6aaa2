"""Haines and Modde's figures fit two different winters, so each is checked under both."""

# Their presets have the published winter flow CV of 0.58. The appendix fits steadier flows.
STEADY = {"environment.winter_flow_cv.mean": 0.2, "environment.winter_flow_cv.sd": 0.15}

CONFLICT = "no one winter flow CV fits both Figure 5 (0.58, as shipped) and Table A1 (0.2)"
