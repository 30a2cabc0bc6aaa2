from itertools import combinations

import numpy as np
import pytest
from rich.color import Color, ColorSystem

from smallmouth.views.text import palette

MID_TONES = [*palette.SERIES[1:], palette.BACKDROP]
# Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB.
VISION = {
    "protanopia": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deuteranopia": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritanopia": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}


def linear(colour):
    rgb = np.array(Color.parse(colour).get_truecolor().normalized)
    return np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)


@pytest.mark.parametrize("colour", MID_TONES)
def test_a_colour_has_wcag_contrast_against_white_and_black(colour):
    luminance = linear(colour) @ [0.2126, 0.7152, 0.0722]
    assert 1.05 / (luminance + 0.05) >= 3
    assert (luminance + 0.05) / 0.05 >= 3


@pytest.mark.parametrize("vision", VISION)
def test_series_differ_for_colour_blind_readers(vision):
    seen = [
        np.clip(VISION[vision] @ linear(each), 0, 1) ** (1 / 2.2) for each in palette.SERIES[1:]
    ]
    assert all(np.linalg.norm(a - b) > 0.25 for a, b in combinations(seen, 2))


def test_with_sixteen_colours_they_stay_apart_and_are_not_red_magenta_or_white():
    numbers = {Color.parse(each).downgrade(ColorSystem.STANDARD).number for each in MID_TONES}
    assert len(numbers) == len(MID_TONES)
    assert not numbers & {1, 9, 5, 13, 7, 15}
