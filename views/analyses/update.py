"""What adding a season found: the count beside its forecast, and how the advice moved."""

from ...engine.analyses.advice import Advice
from ...engine.analyses.update import FEW_YEARS, Season, Update
from ...engine.field.abundance import FEW_UNMEASURED
from ...engine.results import FileRead, Table
from ...engine.scenario.basics import arrivals, has_steady_passes, spring_passes
from ...engine.scenario.census import Census, density_unit
from ...engine.scenario.effort import catch_per_pass
from ...engine.scenario.scenario import FAILED_FIT, FIT, Scenario
from ...engine.text import MOST_NAMED, about, count, join_and, percent, plain
from ..answer import Answer
from ..field.estimate import estimates
from ..view import Context, sentences
from ..wording import chance
from .obstacle import effort


def answer(result: Update, unit: str) -> Answer:
    """Give the season's figures, its forecast per `unit`, and what could change the decision."""
    season, stored = result.season, result.reach.all_warnings
    verdict = sentences(
        _counted(season),
        _against_forecast(result, unit) if season.estimate else _fitted_instead(result),
    )
    warnings = [
        *stored.get(FAILED_FIT, ()),
        _few_years(result),
        _left_out(result),
        _of_river(result),
        *stored.get("estimate", ()),
        *stored.get(FIT, ()),
        _other_years(result),
        result.no_advice and f"There is no advice. {result.no_advice}",
    ]
    details = {
        "Fit": f"It rests on {count(result.years_counted, 'year')} of counts. Your goal and prices "
        "are as they were.",
        "File": " ".join(result.file.lines) if result.file else "",
    }
    return Answer(verdict, warnings, _classes(season), details)


def _counted(season: Season) -> str:
    noun, taken = _noun(season.min_length), _fish(season.removed) if season.removed else "none"
    removed = f"{_passes(season.passes)} removed {taken}" if season.passes else f"{taken} removed"
    if not season.estimate:
        return f"{season.year}: no count of {noun}, and {removed}."
    joined = "of which" if season.passes else "and"
    return f"{season.year}: {_fish(season.estimate.estimate)} {noun}, {joined} {removed}."


def _fitted_instead(result: Update) -> str:
    """Give the fit's fish for a season with no count."""
    fish, census = result.fit.years[result.season.year], result.fit.counted
    return (
        f"From that and the other years, the fit has {_fish(fish.median)} "
        f"{census.noun} ({_fish(fish.low)}-{_fish(fish.high)}) {census.timing}."
    )


def season_warnings(season: Season, file: FileRead, reach: Scenario) -> list[str]:
    """List what is doubtful in the estimate of `season`, as a count of the goal's fish."""
    goal, own = reach["census.min_length"], []
    if season.unmeasured is None and season.min_length:
        own.append(
            f"It has no lengths, so all its fish were taken for {_noun(season.min_length)}. "
            "If they are not, give their least length (--min-length)."
        )
    elif goal and season.min_length != goal:
        own.append(f"It counts {_noun(season.min_length)}, but the goal counts {_noun(goal)}.")
    if season.min_length and (season.unmeasured or 0) > FEW_UNMEASURED:
        share = percent(season.unmeasured or 0)
        own.append(f"{share} of its fish have no length, so the count and removals are too low.")
    read = season.survey.with_file(file)
    if not season.estimate:
        return [f"It gives no count. {season.why_no_count}", *own, *read.file_warnings]
    return [*own, *estimates(read, Context(reach)).answer.warnings]


def replaced_lines(result: Update) -> list[str]:
    """Say what the history had, for any year that the season replaces."""
    change = result.change
    rows = sorted([*change.dropped, *(old for old, _ in change.replaced)], key=lambda row: row.year)
    year = result.season.year
    lines = [f"This replaces {year}, which was {row.figures}." for row in rows if row.year == year]
    if others := {row.year for row in rows} - {year}:
        lines.append(f"It drops the simulated counts of {min(others)} to {max(others)}.")
    if not lines and not change.added:
        lines.append(f"The history already had {year}, with the same figures.")
    return lines


def values_moved(result: Update) -> list[str]:
    """Say what the counts changed, of the values that a biologist gave or was lent."""
    old, new = result.before.reaches[result.place], result.reach
    noun = _noun(new["census.min_length"])
    was, now = (_fish(arrivals(each)) for each in (old, new))
    lines = []
    if was != now:
        which = "immigrants not by a link" if result.fit.model.has_inflow else "immigrants"
        lines.append(f"The counts put {which} at about {now} {noun} a year, not {was}.")
    if old["effort.method"] == new["effort.method"] == "passes":
        was, now = (percent(catch_per_pass(each)) for each in (old, new))
        if was != now:
            lines.append(f"The counts put the catch of a pass at about {now}, not {was}.")
    if has_steady_passes(new) and spring_passes(new) == result.season.passes:
        was, now = (_passes(round(spring_passes(each), 1)) for each in (old, new))
        if was != now:
            lines.append(f"The plan is now this season's {now}, not {was}.")
    return lines


def advice_moved(result: Update) -> str:
    """Say how the advice differs from that before the season was added."""
    if not result.advice:
        return ""
    now = _advised(result.advice)
    odds = f"with {chance(result.advice.option.share_held)} of holding the goal"
    if not result.earlier_advice:
        return f"The advice is {now}, {odds}."
    if (was := _advised(result.earlier_advice)) == now:
        return f"The advice is still {now}, {odds}."
    return f"The advice is now {now}, {odds}. It was {was}."


def _advised(advice: Advice) -> str:
    passes = advice.passes_to_make
    return "the planned effort" if passes is None else f"{effort(advice.crew, passes)} a year"


def _against_forecast(result: Update, unit: str) -> str:
    """Set the count beside its stored forecast, in the figures that Advice gives for them."""
    stored = result.forecast(unit)
    if not (stored and stored.forecast):
        return "There is no forecast to check: that takes two earlier counts, one from last year."
    (median, low, high), counted = stored.forecast, stored.observed or 0
    side = "above" if counted > high else "below" if counted < low else "within"
    fish = density_unit(result.reach.with_values({"census.min_length": stored.min_length}), unit)
    subject = f"That is {about(counted)} {fish},"
    if stored.min_length != result.season.min_length:
        subject = f"Its {about(counted)} {fish} are"
    elif unit == "reach":
        subject = "That is"
    forecast = f"{about(median)} ({about(low)}-{about(high)})"
    return f"{subject} {side} the {forecast} forecast from earlier years."


def _few_years(result: Update) -> str:
    if result.years_counted >= FEW_YEARS:
        return ""
    return (
        f"The fit rests on only {count(result.years_counted, 'year')} of counts, so recruitment "
        "and immigration are mostly borrowed. Add earlier years if you have them."
    )


def _left_out(result: Update) -> str:
    if not result.years_left_out:
        return ""
    years = join_and([str(year) for year in result.years_left_out], MOST_NAMED)
    return f"The fit left out the count of {years}, which has no error. Give its CV to use it."


def _of_river(result: Update) -> str:
    river, start = result.scenario, result.reach["simulation.start_year"]
    if len(river.reaches) == 1 or start == result.before["simulation.start_year"]:
        return ""
    links = any(link.schedule or link.stopped for link in river.links)
    return (
        f"The whole river now starts in {start}, but the other reaches keep their starting "
        f"fish. Add their seasons too{', and check the years of the links' if links else ''}."
    )


def _other_years(result: Update) -> str:
    if not result.other_years:
        return ""
    years = join_and([str(year) for year in result.other_years], MOST_NAMED)
    return f"The file also has {years}, which the history lacks. Add each by its year (--year)."


def _classes(season: Season) -> Table:
    rows = [
        [
            row.census.fish,
            "no estimate" if row.estimate is None else _fish(row.estimate),
            percent(row.cv) if row.cv else "",
            _fish(row.removed or 0),
        ]
        for row in reversed(season.rows)
    ]
    return Table(["Bass", "Before removal", "Error (CV)", "Removed"], rows)


def _noun(min_length: float) -> str:
    return Census(min_length, True).noun


def _fish(number: float) -> str:
    return f"{number:,.0f}"


def _passes(number: float) -> str:
    return f"{plain(number, 3)} {'pass' if number == 1 else 'passes'}"
