import pytest

from smallmouth import load
from smallmouth.db.entries import NameTaken
from smallmouth.db.importing import import_file
from smallmouth.files.scenarios.formats import ScenarioFile


def plans(number, stem="Plan", notes=""):
    return ScenarioFile([load().described(f"{stem}{n}", notes) for n in range(number)])


def test_twice_the_clashing_names_take_twice_the_queries(library):
    def queries(number, letter):
        stem = letter * 190  # all that is kept of a name that must be numbered
        import_file(library, plans(number, stem))
        run = []
        library.file.db.conn.set_trace_callback(run.append)
        done = import_file(library, plans(number, stem, "Changed"), on_clash="rename")
        assert done[-1][0].name == f"{stem} {number + 1}"
        return len(run)

    assert queries(40, "a") <= 2 * queries(20, "b")


def test_progress_is_told_and_can_stop_the_import(library):
    def stop(share):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        import_file(library, plans(4), progress=stop)
    assert library.lookup("Plan0") is None
    shares = []
    import_file(library, plans(4), progress=shares.append)
    assert shares == [0.25, 0.5, 0.75, 1]


def test_a_long_list_of_clashes_is_cut_short(library):
    import_file(library, plans(13))
    with pytest.raises(NameTaken, match="'Plan9' and 3 more"):
        import_file(library, plans(13, notes="Changed"))


def test_a_scenario_saved_before_a_parameter_existed_is_known_again(library):
    import_file(library, plans(2))
    with library.file.writing() as db:
        db.execute(
            """UPDATE versions SET document = json_remove(document, '$.values."simulation.seed"')"""
        )
    assert {said for _, said in import_file(library, plans(2))} == {"already in the library"}
