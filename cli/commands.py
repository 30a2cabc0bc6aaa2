"""Where each command is defined, so that running one imports no other."""

from importlib import import_module

import click

from ..catalogue.startup import import_numpy_lightly

# Besides the analyses, which are found in the catalogue by their names.
_MODULES = {
    "app": "open",
    "new_reach": "new",
    "river": "river",
    "template": "template",
    "kept": "keep kept",
    "report": "report",
    "save": "save",
    "update": "update",
    "library": "list show diff rename duplicate describe archive unarchive delete restore "
    "history set",
    "scenario_files": "import export",
    "reference": "params convert passes verify",
}
MODULE_OF = {name: module for module, names in _MODULES.items() for name in names.split()}


def defined_in(module: str) -> dict[str, click.Command]:
    """Import a `module` of this folder, and return its commands by name."""
    values = vars(import_module(f"{__package__}.{module}")).values()
    return {str(each.name): each for each in values if isinstance(each, click.Command)}


def command_named(name: str) -> click.Command | None:
    """Import and return the command called `name`, if there is one."""
    if name in MODULE_OF:
        return defined_in(MODULE_OF[name])[name]
    import_numpy_lightly()
    from ..catalogue.analyses import ANALYSES
    from .analyses import command_for

    return command_for(ANALYSES[name]) if name in ANALYSES else None
