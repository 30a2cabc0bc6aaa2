"""Rewrites the generated parts of the docs: python docs/generate.py [PAGE...]

A test fails when any text is out of date.
"""

import inspect
import re
import runpy
import sys
import textwrap
from collections import Counter
from functools import cache, partial
from importlib import import_module
from itertools import groupby
from pathlib import Path
from pkgutil import walk_packages
from statistics import mode

import click

import smallmouth
from smallmouth import load
from smallmouth.catalogue.analyses import ANALYSES
from smallmouth.catalogue.charts import VIEWS
from smallmouth.catalogue.declaration import Stage
from smallmouth.cli.commands import MODULE_OF, command_named
from smallmouth.cli.main import OVERVIEW
from smallmouth.db import drafts
from smallmouth.engine.analyses import budget, leslie, optimize
from smallmouth.engine.field import estimators, history, nets
from smallmouth.engine.model import simulation
from smallmouth.engine.parameters import AGE_VECTORS, COVARIATES, PARAMETERS, TABS, survival
from smallmouth.engine.parameters.declaration import BRETON, HAINES
from smallmouth.engine.parsing import MAX_NUMBER, read_share
from smallmouth.engine.projections import decrement
from smallmouth.engine.scenario import posterior, river, scenario, validation
from smallmouth.engine.scenario.changes import value_text
from smallmouth.engine.scenario.what_ifs import READY_MADE
from smallmouth.engine.text import plain
from smallmouth.engine.verification.verify import verify
from smallmouth.files import disk, exports, field, limits
from smallmouth.files.columns.reader import Reader
from smallmouth.files.columns.roles import DIALECT
from smallmouth.files.field import history as history_file
from smallmouth.files.field import status, survey_columns
from smallmouth.files.field.templates import TEMPLATES
from smallmouth.files.scenarios import presets
from smallmouth.files.tables import parser
from smallmouth.tui import runs
from smallmouth.tui.actions import key_reference
from smallmouth.tui.flows.exports import MAX_COPY
from smallmouth.views.verification import headline, verification_lines

ROOT = Path(__file__).parent.parent
PAGES = ["README.md", *sorted(p.relative_to(ROOT).as_posix() for p in ROOT.glob("docs/**/*.md"))]
SCREENS = runpy.run_path(str(ROOT / "docs" / "screens.py"))["SCREENS"]
MARKED = re.compile(r"(<!-- generated: ([\w-]+) -->).*?(<!-- end -->)", re.S)


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    cells = ([" ".join(cell.replace("|", "\\|").split()) for cell in line] for line in lines)
    return [f"| {' | '.join(line)} |" for line in cells]


def repeated(items):
    """List the `items` that occur more than once, in the order in which they first do."""
    return [item for item, times in Counter(items).items() if times > 1]


def cited(source):
    """Bracket `source`, with the two reports shortened as the page explains."""
    short = {BRETON: "Breton", HAINES: "Haines"}
    return source and f"({'; '.join(short.get(each, each) for each in source.split('; '))})"


def allowed(declared):
    return declared.allowed.removeprefix("a ") + "†" * declared.takes_schedule


def side_and_source(declared):
    return [f"Side: {declared.side.value}.", cited(declared.source)]


def usual_side_and_source(section):
    """List the side and source that most of `section` has, unless a row would have none to give."""
    columns = [column for column in zip(*map(side_and_source, section), strict=True) if all(column)]
    return [mode(column) for column in columns if repeated(column)]


def parameter_row(declared, said):
    """Make the row of `declared`, or of its whole age vector, less what is already `said`."""
    key, label, symbol = declared.key, declared.label, declared.symbol
    vector = key.rpartition(".")[0]
    values = [value_text(load(), each) for each in AGE_VECTORS.get(vector, [key])]
    if len(values) > 1:
        key, label, symbol = f"{vector}.AGE", label.partition(", age")[0], symbol.replace("4", "")
        values = values if len(set(values)) > 1 else [f"all {values[0]}"]
    meaning = [
        f"**{label}**{f' ({symbol})' if symbol else ''}. {declared.help}",
        *(each for each in side_and_source(declared) if each not in said),
    ]
    return f"`{key}`", ", ".join(values), allowed(declared), " ".join(filter(None, meaning))


def parameter_section(section):
    """Tabulate the parameters in `section`, under its name and what most of them share."""
    usual = usual_side_and_source(section)
    rows = (parameter_row(each, usual) for each in section)
    return [
        " ".join([f"**{section[0].section}.**", *usual]),
        "",
        *table(["Key", "Baseline", "Allowed", "Meaning"], rows),
    ]


def parameters():
    # Age 4 stands for its whole vector. The other grids have tables of their own.
    listed = [each for each in PARAMETERS.values() if each.row in ("", "Age 4")]
    lines = []
    for tab in TABS:
        lines += [f"## {tab}", ""]
        on_tab = (each for each in listed if each.tab == tab)
        for _, section in groupby(on_tab, lambda each: each.section):
            lines += [*parameter_section(list(section)), ""]
    return lines[:-1]


def baselines(start, endings):
    """List the baseline's value of each key made of `start` and one of `endings`, or ''."""
    keys = (f"{start}.{ending}" for ending in endings)
    return [value_text(load(), key) if key in PARAMETERS else "" for key in keys]


def survival_rates():
    endings = ("mean", "sd", "mode", "error")
    means = (each for each in survival.BY_STAGE if each.key.endswith(".mean"))
    stages = {each.key.removesuffix(".mean"): each.symbol for each in means}
    alike = groupby(stages, lambda stage: baselines(stage, endings))
    rows = (
        (", ".join(f"`{stage}` ({stages[stage]})" for stage in group), *values)
        for values, group in alike
    )
    return table(["Key", *(f"`.{ending}`" for ending in endings)], rows)


def covariates():
    endings = ("mean", "sd", "threshold", "use_threshold")

    def row(covariate):
        start = f"environment.{covariate.name}"
        declared = PARAMETERS[f"{start}.mean"]
        meaning = [
            f"**{covariate.label}**{f' ({covariate.symbol})' if covariate.symbol else ''}.",
            f"{covariate.meaning}.",
            f"{'High' if covariate.poor_is_high else 'Low'} in a poor {covariate.season}.",
            cited(declared.source),
        ]
        values = ", ".join(baselines(start, endings))
        return f"`{start}`", values, allowed(declared), " ".join(meaning)

    return table(["Key", "Baseline", "Allowed", "Meaning"], map(row, COVARIATES.values()))


def preset_list():
    return table(
        ["Name", "Notes"], ((f"`{n}`", presets.find(n).notes) for n in presets.all_names())
    )


def keys():
    """List every key of every screen, and the charts. The pin of released keys reads these."""
    lines = []
    for title, group in key_reference().items():
        rows = [(f"`{key}`", action) for key, action in group]
        lines += [f"## {title}", "", *table(["Key", "Action"], rows), ""]
    rows = ((listed.title, f"`{name}`") for name, listed in VIEWS.items())
    return [*lines, "## Charts", "", *table(["After `v`", "Name for `--chart`"], rows)]


def command_sections():
    """The names of the commands, under the headings that --help gives them."""

    def of(*modules):
        return [name for name, module in MODULE_OF.items() if module in modules]

    year = {stage.value: [n for n in ANALYSES if ANALYSES[n].stage is stage] for stage in Stage}
    year["Survey"] += of("template")
    year["Plan"] += of("kept")
    year["Report"] += of("report")
    return {
        "App": of("app"),
        "Set up": of("new_reach", "river"),
        **year,
        "Library": of("library", "save", "scenario_files"),
        "Look up": of("reference"),
    }


YEARLY_ROUND = [
    ("new NAME ...", "Once: set up your reach. `new --help` says how."),
    ("update NAME FILE", "Each year: add the season's file."),
    ("advise NAME", "How many passes hold the goal?"),
    ("advise NAME --output a.html", "Write that as a sheet to send."),
    ("open NAME", "Do all this in the app, where ? lists the keys."),
]


def command_overview():
    formatter = click.HelpFormatter(width=80)
    with formatter.section("The yearly round"):
        formatter.write_dl(YEARLY_ROUND)
    for title, names in command_sections().items():
        with formatter.section(title):
            formatter.write_dl(
                [(f"{n:11}", command_named(n).get_short_help_str(90)) for n in names]
            )
    return formatter.getvalue()


def option_row(argument):
    option = argument.option
    flag = f"--{option.setting.rpartition('.')[2]}" if option.setting else argument.flag
    default = "required" if argument.required else argument.default_text or option.blank
    suggested = option.suggested
    if suggested and suggested.endswith("%"):
        suggested = plain(read_share(suggested))
    if suggested not in (None, argument.default_text) and not argument.required:
        default += f" (the app: {option.suggested})"
    return f"`{flag}`", default, option.help + one_of(option.choices)


def one_of(choices):
    return f" One of {', '.join(f'`{choice}`' for choice in choices)}." if choices else ""


def options_of(name):
    """List the flag and the help of each option of the command `name`."""
    command = command_named(name)
    options = [each for each in command.params if isinstance(each, click.Option)]
    # Every command gains --library and --ascii when it is first run.
    own = [each for each in options if each.opts[0] not in ("--library", "--ascii")]
    return [(f"`{each.opts[0]}`", each.help or "") for each in own if not each.hidden]


def shared_options():
    """List the options that P0 and Compare have in common."""
    return [option for option in options_of("p0") if option in options_of("compare")]


def own_options(name):
    """List the options of the command `name`, less the shared ones and those of field files."""
    settings = (each for reader in declared_readers().values() for each in reader.all_settings)
    of_files = {(f"`{each.flag}`", each.help) for each in settings}
    shared = {"`--chart`", "`--forget`", *(flag for flag, _ in shared_options())}
    return [
        (flag, about)
        for flag, about in options_of(name)
        if flag not in shared
        and not any(flag == other and about.startswith(start) for other, start in of_files)
        and not re.search("-(column|unit|codes)`", flag)
    ]


def option_table(name, options):
    """Tabulate these `options` of the command `name`, each with what it takes."""
    command = command_named(name)
    context = click.Context(command)
    usage = {f"`{each.opts[0]}`": each.get_help_record(context) for each in command.params}
    return table(["Option", "Meaning"], ((f"`{usage[flag][0]}`", about) for flag, about in options))


def other_commands():
    def row(name):
        command = command_named(name)
        arguments = command.collect_usage_pieces(click.Context(command))[1:]
        flags = " ".join(flag for flag, _ in own_options(name))
        return f"`{' '.join([name, *arguments])}`", command.get_short_help_str(200), flags

    listed = [name for names in command_sections().values() for name in names if name != "new"]
    return table(["Command", "Does", "Own options"], (row(n) for n in listed if n not in ANALYSES))


def what_ifs():
    def row(change):
        options = (f"`{each.key}={each.default:g}` {each.label}" for each in change.own_options)
        return f"`{change.name}`", "; ".join(options), change.about

    return table(["Change", "Options and defaults", "Meaning"], map(row, READY_MADE.values()))


def templates():
    def row(kind):
        headings = ", ".join(f"`{entry.heading}`" for entry in TEMPLATES[kind].entries)
        return f"`{kind}`", TEMPLATES[kind].row, headings

    return table(["Kind", "A row for", "Headings"], map(row, TEMPLATES))


def limit_table():
    most = {
        "Bytes in a file, or in a workbook once unpacked": disk.MAX_BYTES,
        "Rows in a table, or over a workbook's sheets": limits.MAX_ROWS,
        "Rows searched for the headings": parser.HEADER_SEARCH_ROWS,
        "Columns": limits.MAX_COLUMNS,
        "Cells, with the blank ones; values in JSON": limits.MAX_CELLS,
        "XML elements in a workbook": limits.MAX_WORKBOOK_ELEMENTS,
        "Lines or values in TOML": limits.MAX_TOML_VALUES,
        "Tables and lists in TOML or JSON": limits.MAX_GROUPS,
        "Levels of brackets, or dotted parts in a key": limits.MAX_DEPTH,
        "Scenarios in a file, counting each reach": limits.MAX_SCENARIOS,
        "Keys in a scenario or a table of them": limits.MAX_KEYS,
        "Characters in a key": limits.MAX_KEY_LENGTH,
        "Characters in a name": validation.MAX_NAME,
        "Characters in notes": validation.MAX_NOTES,
        "Stored warnings from one source": scenario.MAX_WARNINGS,
        "Characters in a stored warning": scenario.MAX_WARNING_LENGTH,
        "Fitted draws of one key": posterior.MAX_DRAWS,
        "Fitted draws over all keys": posterior.MAX_NUMBERS,
        "Bytes in a draft": drafts.MAX_DRAFT_BYTES,
        "A count, a measurement or a typed number": MAX_NUMBER,
        "Years that a history spans": history.MAX_SPAN,
        "Rows in a history": history_file.MAX_ROWS,
        "Rows in a status table": status.MAX_ROWS,
        "Reaches and years in a survey": survey_columns.MOST_PLACES,
        "Passes in a survey": estimators.MOST_PASSES,
        "Fish in one pass": estimators.MOST_FISH,
        "Meshes in a netting": nets.MOST_MESHES,
        "Length classes in a netting": nets.MOST_CLASSES,
        "Reaches in a river": river.MAX_REACHES,
        "Values in a decrement": decrement.MAX_VALUES,
        "Levels x rates in a run": simulation.MAX_LEVELS,
        "Levels x rates x years x replicates x reaches in a run": simulation.MAX_WORK,
        "Years x replicates that the app redraws after each edit": runs.LIVE_WORK,
        "The same for a river, over all its reaches": runs.LIVE_RIVER_WORK,
        "Growth: reaches x years in a cycle of schedules": leslie.MOST_REACH_YEARS,
        "Optimise: years planned": budget.MAX_YEARS,
        "Optimise: passes in a year": budget.MAX_IN_A_YEAR,
        "Optimise: budgets compared": budget.MAX_BUDGETS,
        "Optimise: reaches squared x seasons x years planned x years run": optimize.MAX_SIZE,
        "Rows exported as CSV or JSON": exports.MAX_ROWS["csv"],
        "Rows exported to a workbook": exports.MAX_ROWS["xlsx"],
        "Bytes copied to the clipboard": MAX_COPY,
    }
    return table(["What", "At most"], ((what, f"{limit:,.0f}") for what, limit in most.items()))


SCENARIO_METHODS = (
    "with_values", "with_schedule", "with_uncertainty", "with_record", "with_estimates",
    "with_history", "with_draws", "with_warnings", "described", "fitted_years",
)  # fmt: skip


def function_row(name, function):
    """Give the signature of `function`, less its types and `progress`, and its summary."""
    declared = inspect.signature(function).parameters.values()
    shown = [p.replace(annotation=p.empty) for p in declared if p.name not in ("self", "progress")]
    return f"`{name}{inspect.Signature(shown)}`", inspect.getdoc(function).partition("\n")[0]


def functions():
    public = {name: getattr(smallmouth, name) for name in smallmouth.__all__}
    for name in ("InputError", "Scenario", "__version__"):  # the page's own words cover these
        del public[name]
    of_analyses = [analysis.function.__name__ for analysis in ANALYSES.values()]
    calls = (function_row(name, public[name])[0] for name in of_analyses if name in public)
    groups = {
        "Other functions": {name: public[name] for name in public if name not in of_analyses},
        "A scenario's methods": {
            f"scenario.{name}": getattr(smallmouth.Scenario, name) for name in SCENARIO_METHODS
        },
    }
    lines = ["## Analyses", "", *(f"- {call}" for call in calls), ""]
    for title, group in groups.items():
        rows = (function_row(*each) for each in group.items())
        lines += [f"## {title}", "", *table(["Call", "Does"], rows), ""]
    return lines[:-1]


def analysis_options(name):
    """List the flag, default and meaning of each of the analysis's own options."""
    rows = [*map(option_row, ANALYSES[name].arguments)]
    declared = {row[0] for row in rows}
    return rows + [(flag, "", about) for flag, about in own_options(name) if flag not in declared]


def chart_name(view):
    """Give the name of `view` for --chart, with its title in the app if the two are unalike."""
    is_alike = any(word.rstrip("s") in view.title.casefold() for word in view.name.split("-"))
    return f"`{view.name}`" if is_alike else f"`{view.name}` ({view.title})"


def analyses():
    options = {name: analysis_options(name) for name in ANALYSES}
    common = repeated(row for rows in options.values() for row in rows)
    takers = [", ".join(f"`{name}`" for name in options if row in options[name]) for row in common]
    rows = ((*row, names) for row, names in zip(common, takers, strict=True))
    lines = table(["Option", "Default", "Meaning", "Taken by"], rows)
    for name, analysis in ANALYSES.items():
        charts = ", ".join(map(chart_name, analysis.views))
        lines += ["", f"### {analysis.title}", ""]
        lines.append(f"`{name}`, or `{' '.join(analysis.keys)}` in the app. {analysis.summary}")
        lines.append(f"Charts: {charts}.")
        if own := [row for row in options[name] if row not in common]:
            lines += ["", *table(["Option", "Default", "Meaning"], own)]
    return lines


@cache
def declared_readers():
    modules = walk_packages(field.__path__, f"{field.__name__}.")
    declared = (each for module in modules for each in vars(import_module(module.name)).values())
    return {each.name: each for each in declared if isinstance(each, Reader)}


def role_row(role):
    about = ["Required."] * role.required + [role.help]
    if role.units:
        about.append(f"Units: {', '.join(role.units)}.")
    if role.meanings:
        about.append(f"Codes: {', '.join(role.meanings)}.")
    return " ".join(f"`{each.flag}`" for each in role.settings), " ".join(about)


def setting_row(setting):
    mark = "" if setting.remembered else "†"
    return f"`{setting.flag}`{mark}", setting.help + one_of(setting.choices)


def flag_rows(reader):
    return [*map(role_row, reader.roles), *map(setting_row, reader.settings)]


def common_flag_rows():
    return repeated(row for reader in declared_readers().values() for row in flag_rows(reader))


def common_flags():
    """Tabulate the flags that several kinds of field file take alike."""
    readers = sorted(declared_readers().items())
    rows = [(*setting_row(setting), "all") for setting in DIALECT]
    for row in common_flag_rows():
        rows.append((*row, ", ".join(name for name, each in readers if row in flag_rows(each))))
    return table(["Flags", "Meaning", "Files"], rows)


def own_flags(name):
    """Tabulate the flags that only the kind of field file called `name` takes."""
    rows = flag_rows(declared_readers()[name])
    return table(["Flags", "Meaning"], (row for row in rows if row not in common_flag_rows()))


def agreement():
    return ["```text", *verification_lines(verify(presets.preset)), "```"]


def verified():
    return textwrap.wrap(headline(verify(presets.preset)), 100)


# Each function gives the lines between `<!-- generated: NAME -->` and `<!-- end -->`, on any page.
PARTS = {
    **SCREENS,
    "verified": verified,
    "parameters": parameters,
    "survival-rates": survival_rates,
    "covariates": covariates,
    "presets": preset_list,
    "keys": keys,
    "analyses": analyses,
    "shared-options": lambda: option_table("p0", shared_options()),
    "new-options": lambda: option_table("new", own_options("new")),
    "update-options": lambda: option_table("update", own_options("update")),
    "other-commands": other_commands,
    "what-ifs": what_ifs,
    "common-flags": common_flags,
    **{f"{name}-flags": partial(own_flags, name) for name in declared_readers()},
    "templates": templates,
    "limits": limit_table,
    "functions": functions,
    "agreement": agreement,
}


def parts_of(page):
    """List the names of the generated parts of `page`."""
    return [name for _, name, _ in MARKED.findall((ROOT / page).read_text("utf-8"))]


def regenerated(page):
    """Give the text of `page` with its generated parts brought up to date."""

    def fresh(match):
        start, name, end = match.groups()
        return "\n".join([start, *PARTS[name](), end])

    return MARKED.sub(fresh, (ROOT / page).read_text("utf-8"))


if __name__ == "__main__":
    chosen = sys.argv[1:]
    if not chosen:
        OVERVIEW.write_text(command_overview(), "utf-8")
    for page in filter(parts_of, chosen or PAGES):
        (ROOT / page).write_text(regenerated(page), "utf-8")
