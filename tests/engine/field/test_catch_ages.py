import pytest
from pytest import approx

from smallmouth import InputError, Scenario
from smallmouth.engine.field.catch import Fish, catch_ages

BASE = Scenario()


def test_unmeasured_fish_are_shared_as_the_measured_are():
    catch = [Fish(150, 1, removed=1), Fish(210, 3, removed=3), Fish(None, 46, removed=46)]
    found = catch_ages(BASE, catch, 100)
    assert found.counts[2:4] == approx([12.5, 37.5])
    assert (found.rate(2), found.rate(3)) == approx((0.5, 0.5))
    assert "Not measured: 46 fish" in found.notes[0]
    with pytest.raises(InputError, match="none was measured"):
        catch_ages(BASE, catch[2:], 100)
