import pytest

from smallmouth import InputError
from smallmouth.engine.text import fold
from smallmouth.files.scenarios import formats
from smallmouth.files.scenarios.presets import preset


@pytest.fixture
def fifty(write):
    members = (f'[[scenario]]\nname = "Plan {n}"\nbase = "LYC_Surge_10"\n' for n in range(50))
    return write("fifty.toml", "".join(members))


def test_the_work_for_a_scenario_does_not_grow_with_the_file(fifty, monkeypatch):
    compared, looked_up = [], []
    monkeypatch.setattr(formats, "fold", lambda name: compared.append(name) or fold(name))
    found = formats.read_file(fifty, lambda name: looked_up.append(name) or preset(name))
    assert len(found.scenarios) == len(found.bases) == 50
    assert len(compared) <= 4 * 50
    assert looked_up == ["LYC_Surge_10"]


def test_reading_reports_its_progress(fifty):
    shares = []
    formats.read_file(fifty, preset, progress=shares.append)
    assert shares == sorted(set(shares))
    assert (shares[0], shares[-1], len(shares)) == (0, 1, 52)


def test_reading_can_be_cancelled(fifty):
    def cancel(done):
        if done > 0.6:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        formats.read_file(fifty, preset, progress=cancel)


def test_checking_stops_after_200_faults(write):
    looked_up = []

    def find(name):
        looked_up.append(name)
        raise InputError("No such base.")

    path = write("bad.toml", '[[scenario]]\nbase = "Nope"\n' * 1000)
    with pytest.raises(InputError, match=r"more faults than these 200\.$") as caught:
        formats.read_file(path, find)
    assert (len(str(caught.value).splitlines()), len(looked_up)) == (201, 201)
