"""Rewrites the generated parts of the docs: python docs/generate.py [PAGE...]

A test fails when any text is out of date. The figure's bytes vary with matplotlib, so it has none.
"""

import re
import runpy
import sys
import textwrap
from importlib import import_module
from itertools import groupby
from pathlib import Path
from pkgutil import walk_packages

import click

from smallmouth import compare, load, save_chart
from smallmouth.catalogue.analyses import ANALYSES
from smallmouth.catalogue.charts import VIEWS
from smallmouth.catalogue.declaration import Stage
from smallmouth.cli.commands import MODULE_OF, command_named
from smallmouth.cli.main import OVERVIEW
from smallmouth.engine.parameters import AGE_VECTORS, PARAMETERS
from smallmouth.engine.scenario.changes import full_label, value_text
from smallmouth.engine.verification.verify import verify
from smallmouth.files import field
from smallmouth.files.columns.reader import Reader
from smallmouth.files.columns.roles import DIALECT
from smallmouth.files.scenarios import presets
from smallmouth.tui.actions import key_reference
from smallmouth.views.verification import headline, verification_lines

ROOT = Path(__file__).parent.parent
FIGURE = ROOT / "docs" / "surges.svg"
PAGES = ["README.md", *sorted(p.relative_to(ROOT).as_posix() for p in ROOT.glob("docs/**/*.md"))]
SCREENS = runpy.run_path(str(ROOT / "docs" / "screens.py"))["SCREENS"]
MARKED = re.compile(r"(<!-- generated: ([\w-]+) -->).*?(<!-- end -->)", re.S)


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return ["| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |" for line in lines]


def parameter_row(key):
    declared, vector = PARAMETERS[key], key.rpartition(".")[0]
    keys, label, symbol = AGE_VECTORS.get(vector, [key]), full_label(key), declared.symbol
    if len(keys) > 1:
        key, label, symbol = f"{vector}.AGE", label.partition(", age")[0], symbol.replace("4", "")
    idle = ", or ".join(need.otherwise for need in declared.needs)
    meaning = [
        f"**{label}**{f' ({symbol})' if symbol else ''}. {declared.help}",
        declared.formula and f"`{declared.formula}`.",
        idle and f"No effect when {idle}.",
        declared.source and f"Source: {declared.source}.",
    ]
    allowed = declared.allowed + "; by year too" * declared.takes_schedule
    baseline = ", ".join(value_text(load(), each) for each in keys)
    return f"`{key}`", baseline, allowed, " ".join(filter(None, meaning))


def parameters():
    # Age 4 stands for its whole vector.
    keys = [k for k in PARAMETERS if k.rpartition(".")[0] not in AGE_VECTORS or k.endswith(".4")]
    lines = [f"There are {len(PARAMETERS)} values."]
    for tab, group in groupby(keys, lambda key: PARAMETERS[key].tab):
        lines += ["", f"## {tab}", ""]
        lines += table(["Key", "Baseline", "Allowed", "Meaning"], map(parameter_row, group))
    return lines


def preset_list():
    return table(
        ["Name", "Notes"], ((f"`{n}`", presets.find(n).notes) for n in presets.all_names())
    )


def keys():
    lines = []
    for title, group in key_reference().items():
        lines += [
            f"## {title}",
            "",
            *table(["Key", "Action"], ((f"`{k}`", a) for k, a in group)),
            "",
        ]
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
    if option.suggested not in (None, argument.default_text) and not argument.required:
        default += f" (the app: {option.suggested})"
    choices = f" One of {', '.join(option.choices)}." if option.choices else ""
    return f"`{flag}`", option.label if option.in_form else "", default, option.help + choices


def analyses():
    lines = []
    for name, analysis in ANALYSES.items():
        charts = ", ".join(f"`{view.name}`" for view in analysis.views)
        lines += [
            f"### {analysis.title}",
            "",
            f"{analysis.summary} Keys: `{'` `'.join(analysis.keys)}`. "
            f"Command: `{name}`. Charts: {charts}.",
            "",
        ]
        if analysis.arguments:
            rows = map(option_row, analysis.arguments)
            lines += [*table(["Option", "In the form", "Default", "Meaning"], rows), ""]
    return lines[:-1]


def declared_readers():
    modules = walk_packages(field.__path__, f"{field.__name__}.")
    declared = (each for module in modules for each in vars(import_module(module.name)).values())
    return {each.name: each for each in declared if isinstance(each, Reader)}


def role_row(role):
    about = [role.help]
    if role.units:
        about.append(f"Units: {', '.join(role.units)}.")
    if role.meanings:
        about.append(f"A code means {' or '.join(role.meanings)}.")
    label = f"{role.label} (required)" if role.required else role.label
    return label, " ".join(f"`{each.flag}`" for each in role.settings), " ".join(about)


def setting_table(settings):
    def row(setting):
        choices = ", ".join(f"`{choice}`" for choice in setting.choices)
        about = f"{setting.help} One of {choices}." if choices else setting.help
        return f"`{setting.flag}`", "yes" if setting.remembered else "no", about

    return table(["Flag", "Remembered", "Meaning"], map(row, settings))


def readers():
    lines = ["## Every file", "", *setting_table(DIALECT)]
    for name, reader in sorted(declared_readers().items()):
        lines += ["", f"## {name.capitalize()} files", ""]
        lines += table(["Role", "Flags", "Meaning"], map(role_row, reader.roles))
        if reader.settings:
            lines += ["", *setting_table(reader.settings)]
    return lines


def agreement():
    return ["```text", *verification_lines(verify(presets.preset)), "```"]


def verified():
    return textwrap.wrap(headline(verify(presets.preset)), 100)


def draw_figure():
    """The first figure of the report on LYC_Surges."""
    names = ["LYC_2010_Baseline", "LYC_Surge_10", "LYC_Surge_20", "LYC_Surge_30"]
    save_chart(compare([load(name) for name in names]), FIGURE, unit="rmi")


# Each function gives the lines between `<!-- generated: NAME -->` and `<!-- end -->`, on any page.
PARTS = {
    **SCREENS,
    "verified": verified,
    "parameters": parameters,
    "presets": preset_list,
    "keys": keys,
    "analyses": analyses,
    "readers": readers,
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
        draw_figure()
        OVERVIEW.write_text(command_overview(), "utf-8")
    for page in filter(parts_of, chosen or PAGES):
        (ROOT / page).write_text(regenerated(page), "utf-8")
