"""How long it takes to add a season to a long history."""

from made_up_histories import simulate
from made_up_surveys import fish_rows
from timing import seconds

from smallmouth import fitted_scenario, load
from smallmouth.catalogue.field_files import read_file
from smallmouth.catalogue.update import add_season, chosen_season
from smallmouth.engine.analyses.fit.age_structured import fit_ages
from smallmouth.engine.progress import quiet
from smallmouth.files.field.survey import SURVEY

YEARS, MOST_SECONDS = 20, 12


def measure(folder):
    history = simulate({}, seed=1, years=YEARS - 1).history
    reach = fitted_scenario(fit_ages(load("LYC_Program_Goal"), history, particles=200))
    last, file = history.rows[-1], folder / "season.csv"
    adults = round(last.estimate if last.min_length else last.estimate / 2)
    file.write_text("\n".join(fish_rows([last.year + 1], adults, adults)))

    def update():
        add_season(reach, 0, chosen_season(reach, *read_file(SURVEY, file, {})), quiet)

    time = seconds(update, 3)
    label = f"Adding a season, with a fit of {YEARS} years and the advice"
    yield label, f"{time:.1f} s", f"{MOST_SECONDS} s", time < MOST_SECONDS
