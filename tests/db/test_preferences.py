import pytest

from smallmouth.db.preferences import Preferences


def test_each_preference_outlives_the_window_and_the_others(tmp_path):
    library = tmp_path / "new" / "library.db"
    Preferences(library).remember("unit", "rmi")
    Preferences(library).remember("mouse", False)
    assert Preferences(library).get("unit", "ha") == "rmi"
    assert Preferences(library).get("mouse", True) is False


@pytest.mark.parametrize("content", [b"", b"\xff", b"[1]", b'{"unit": 3}', b"[" * 9000])
def test_a_damaged_file_gives_the_default_and_is_replaced(tmp_path, content):
    (tmp_path / "library.db.preferences.json").write_bytes(content)
    preferences = Preferences(tmp_path / "library.db")
    assert preferences.get("unit", "ha") == "ha"
    preferences.remember("unit", "rkm")
    assert preferences.get("unit", "ha") == "rkm"


def test_a_place_that_cannot_be_written_is_no_fault(tmp_path):
    (tmp_path / "file").touch()
    preferences = Preferences(tmp_path / "file" / "library.db")
    preferences.remember("unit", "rkm")
    assert preferences.get("unit", "ha") == "ha"
