"""A scenario and what is said of it: schedules, units, effort, changes and cautions."""
