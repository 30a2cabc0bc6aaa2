"""The terminal's styles, named by what they mean.

Red is the goal's alone and magenta marks unsaved changes. The other colours are mid tones,
which have a contrast of at least 3:1 against both white and black.
"""

BLUE = "color(33)"
OCHRE = "color(136)"
GREEN = "color(29)"
GREY = "color(243)"

HEADING = f"bold {BLUE}"
DONE = GREEN
ALARM = "bold reverse"
CHANGED = "magenta"
GOAL = "red"

SERIES = ("default", BLUE, OCHRE, GREEN)  # more series than these are told apart by markers
BACKDROP = GREY  # bands, and guides other than the goal
