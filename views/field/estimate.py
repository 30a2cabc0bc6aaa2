"""Views of abundance: the estimates, and the catches behind them."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

from ...engine.field.abundance import PlaceTotal, Survey, SurveyStratum
from ...engine.field.estimators import NAMES, Estimate
from ...engine.results import Table
from ...engine.scenario.scenario import Scenario
from ...engine.text import MOST_NAMED, count, percent, plain
from ..answer import Answer
from ..chart import Chart, Line, Mark, Meaning, Points, RowBars
from ..view import Context, View, sentences

MOST_BARS = 10

_CLOSED = "no fish came or left"
_MARKS = f"{_CLOSED}, no marks were lost, and marked fish were as easy to catch as the rest"
_EFFORT = f"{_CLOSED}, and a unit of effort always caught the same share"
_ASSUMES = {
    "chapman": _MARKS,
    "schnabel": _MARKS,
    "schumacher": _MARKS,
    "carle_strub": f"{_CLOSED}, and each pass caught the same share; wary fish make it too low",
    "leslie": _EFFORT,
    "delury": _EFFORT,
}


def estimates(result: Survey, context: Context) -> View:
    totals = result.totals
    text = sentences(_answer(totals), *_unanswered(result), _trust(totals), *_cautions(totals))
    return View(Answer(text, table=_table(result, len(result.strata) == 1)), _chart(result), result)


def methods(result: Survey, context: Context) -> View:
    """Every method for every year, reach and class."""
    return replace(estimates(result, context), table=_table(result, every_method=True))


def _fish(number: float) -> str:
    return f"{number:,.0f}"


def _limits(found: Estimate) -> str:
    if found.high is None:
        return f"at least {_fish(found.low)}, with no upper limit"
    return f"{_fish(found.low)} to {_fish(found.high)}"


def _which(total: PlaceTotal) -> str:
    return f"fish of {plain(total.min_length, 4)} mm and over" if total.min_length else "fish"


def _answer(totals: Sequence[PlaceTotal]) -> str:
    found = [(total, total.estimate) for total in totals if total.estimate]
    if len(totals) == 1:
        total, best = found[0]
        place = f"{total.place}: about" if str(total.place) else "About"
        return (
            f"{place} {_fish(best.estimate)} {_which(total)} before the first pass "
            f"(95%: {_limits(best)}). A pass caught {percent(best.capture_probability)} of them."
        )
    latest = sorted(found, key=lambda pair: -(pair[0].place.year or 0))[:MOST_NAMED]
    sizes = {_which(total) for total, _ in latest}
    fish = sizes.pop() if len(sizes) == 1 else ""
    each = "; ".join(
        sentences(f"{total.place}:", _fish(best.estimate), "" if fish else _which(total))
        + f" ({_limits(best)})"
        for total, best in latest
    )
    more = f" The table has {len(found) - len(latest):,} more." if found[MOST_NAMED:] else ""
    return f"{(fish or 'fish').capitalize()} before the first pass, with 95% limits. {each}.{more}"


def _unanswered(result: Survey) -> list[str]:
    """The places and classes that have no estimate, gathered by reason."""
    names: dict[str, list[str]] = {}
    for stratum in result.strata:
        if stratum.abundance.reason:
            names.setdefault(stratum.abundance.reason, []).append(_name(stratum))
    said = [f"None for {_some(which)}: {_continued(why)}" for why, which in names.items()]
    if len(result.strata) == 1:
        refused = result.strata[0].abundance.refused
        said += [f"No {NAMES[method]}: {_continued(why)}" for method, why in refused.items()]
    return said[:MOST_NAMED]


def _continued(sentence: str) -> str:
    return sentence[0].lower() + sentence[1:]


def _some(names: Sequence[str]) -> str:
    more = f" and {len(names) - MOST_NAMED:,} more" if names[MOST_NAMED:] else ""
    return ", ".join(names[:MOST_NAMED]) + more


def _name(stratum: SurveyStratum) -> str:
    lengths = f"{stratum.lengths} mm" if stratum.lengths else ""
    return sentences(str(stratum.place), lengths) or "all sizes"


def _trust(totals: Sequence[PlaceTotal]) -> str:
    parts = [part.abundance for total in totals for part in total.parts]
    methods = list(dict.fromkeys(part.best.method for part in parts if part.best))
    names = " or ".join(NAMES[method] for method in methods)
    rivals = any(len(part.estimates) > 1 for part in parts)
    assumes = "; or that ".join(dict.fromkeys(_ASSUMES[method] for method in methods))
    summed = "Length classes are added up, as gear catches some sizes better than others."
    return sentences(
        f"Trust {names}; the other methods are checks." if rivals else f"The method is {names}.",
        f"It assumes that {assumes}.",
        summed if any(len(total.parts) > 1 for total in totals) else "",
    )


def _cautions(totals: Sequence[PlaceTotal]) -> list[str]:
    parts = [part for total in totals for part in total.parts]
    names: dict[str, list[str]] = {}
    for part in parts:
        for caution in part.abundance.cautions:
            names.setdefault(caution, []).append(_name(part))
    if len(parts) == 1:
        return list(names)
    return [f"{caution.removesuffix('.')} ({_some(which)})." for caution, which in names.items()]


def _table(result: Survey, every_method: bool) -> Table:
    """A total that is a sum comes after its classes."""
    rows = []
    for total in result.totals:
        for stratum in total.strata:
            name = sentences(str(stratum.place), _sizes(stratum, total)) or "all"
            found = stratum.abundance.estimates
            rows += [[name, *_cells(each)] for each in (found if every_method else found[:1])]
            if not found:
                rows.append([name, None, None, None, "none", None])
        if total.estimate and len(total.parts) > 1:
            name = sentences(str(total.place), f"{plain(total.min_length, 4)}+")
            rows.append([name, *_cells(total.estimate)])
    columns = ["of", "fish", "low", "high", "method", "caught a pass"]
    first = 1 if len(result.strata) == 1 else 0
    return Table(columns[first:], [row[first:] for row in rows])


def _sizes(stratum: SurveyStratum, total: PlaceTotal) -> str:
    if stratum.lengths:
        return str(stratum.lengths)
    return "pooled" if len(total.strata) > 1 else ""


def _cells(found: Estimate) -> list[object]:
    high = "no limit" if found.high is None else round(found.high)
    share = percent(found.capture_probability)
    return [round(found.estimate), round(found.low), high, NAMES[found.method], share]


def _chart(result: Survey) -> Chart:
    answered = [total for total in result.totals if total.estimate]
    if len(answered) == 1:
        return _catches(answered[0].parts)
    found = [(total.place, total.estimate) for total in answered if total.estimate]
    label = "fish before the first pass"
    if len({place.reach for place, _ in found}) > 1:
        shown = found[:MOST_BARS]
        bars = RowBars("", 0, [best.estimate for _, best in shown])
        return Chart([bars], "", label, rows=[str(place) for place, _ in shown])
    years = [place.year or 0 for place, _ in found]
    marks: list[Mark] = [
        Points("estimate", years, [best.estimate for _, best in found], Meaning.FIELD),
        Line("upper limit", years, [best.high for _, best in found]),
        Line("lower limit", years, [best.low for _, best in found]),
    ]
    return Chart(marks, label)


def _catches(parts: Sequence[SurveyStratum]) -> Chart:
    """Each pass's catch, which shows at a glance whether the method suits."""
    passes = [part.abundance.passes for part in parts]
    caught = [sum(fish) for fish in zip_longest(*(each.caught for each in passes), fillvalue=0)]
    old = [sum(fish) for fish in zip_longest(*(each.recaptures for each in passes), fillvalue=0)]
    series = {"recaptured": old, "caught": caught} if any(old) else {"caught": caught}
    numbers = range(1, len(caught) + 1)
    if len(caught) > MOST_BARS:
        return Chart([Line(name, numbers, fish) for name, fish in series.items()], "fish", "pass")
    bars = [RowBars(name, 0, fish) for name, fish in series.items()]
    return Chart(bars, "", "fish", rows=[f"pass {number}" for number in numbers])


def selectivity(result: Survey, context: Context) -> View:
    """The share that a pass caught, by length class."""
    classes = [(s, s.lengths, s.abundance.best) for s in result.strata]
    found = [(stratum.place, size, best) for stratum, size, best in classes if size and best]
    lines = [
        Line(
            str(place),
            [size.shortest for at, size, _ in found if at == place],
            [best.capture_probability for at, _, best in found if at == place],
        )
        for place in list(dict.fromkeys(place for place, _, _ in found))[-MOST_NAMED:]
    ]
    rows = [
        [sentences(str(place), str(size)), round(best.capture_probability, 3), round(best.estimate)]
        for place, size, best in found
    ]
    text = "No length class has an estimate, so the gear's selectivity is not known."
    if found:
        shares = [best.capture_probability for _, _, best in found]
        text = (
            f"A pass caught {percent(min(shares))} to {percent(max(shares))} of the fish present, "
            f"over {count(len({size for _, size, _ in found}), 'length class')}."
        )
    chart = Chart(lines, "share caught in a pass", "shortest in the class, mm")
    return View(
        Answer(text, table=Table(["lengths, mm", "caught a pass", "fish"], rows)), chart, result
    )


def kept(totals: Sequence[PlaceTotal], all_totals: Sequence[PlaceTotal], scenario: Scenario) -> str:
    """What a scenario took."""
    years = ", ".join(str(total.place.year) for total in totals)
    counted = "; ".join(dict.fromkeys(_counted(total) for total in totals))
    length = plain(scenario.reach.length_rkm, 4)
    left = len(all_totals) - len(totals)
    return sentences(
        f"Kept for {years}: {counted}, before removal, taken as the whole reach of {length} rkm.",
        f"Left out, with no estimate or no upper limit: {count(left, 'year')}." if left else "",
    )


def _counted(total: PlaceTotal) -> str:
    return f"{plain(total.min_length, 4)} mm and over" if total.min_length else "ages 1 and up"
