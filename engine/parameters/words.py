"""What people in the field call a parameter, where its label and key do not say it."""

FIELD_WORDS = {
    "reach.ha_per_rkm": "width wide area acres surface reservoir metres meters feet",
    "reach.length_rkm": "miles long area kilometres kilometers",
    "effort.spring": "passes electrofishing hours trips",
    "effort.fall": "passes seining hours",
    "effort.method": "passes electrofishing hours quota number",
    "census.min_length": "adults subadults juveniles",
    "census.before_removal": "mark-recapture mark recapture",
    "management.goal": "target objective",
    "adjust.spring_exploitation": "harvest electrofishing",
    "adjust.immigrants": "escapement escapees source",
    "adjust.start": "abundance population",
    "ages.start.1": "abundance population",
    "disturbance.all": "spawning",
    "environment.june_flow.mean": "discharge runoff cfs drought",
    "simulation.years": "horizon duration",
}
