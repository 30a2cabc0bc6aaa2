"""Kept projections: keep, show, open, drop and purge."""

from typing import TYPE_CHECKING, cast

from ...engine.errors import InputError
from ...engine.scenario.changes import name_after_changes
from ...engine.text import count
from ..dialogs.picker import Menu, Option

if TYPE_CHECKING:
    from ...engine.projections.p0 import P0Result
    from ..app import Workbench


def reload_kept(bench: "Workbench") -> None:
    from ...db import kept

    with bench.library() as library:
        bench.runs.kept = kept.kept(library)


async def keep(bench: "Workbench") -> None:
    from ...db import kept

    runs, session = bench.runs, bench.session
    await runs.caught_up()
    if "p0" not in runs.results or runs.out_of_date("p0"):
        raise InputError(runs.problem or "These values have not been projected yet. Press r first.")
    reload_kept(bench)
    runs.showing, runs.back_on_edit = "kept", True
    if same := next(
        (each for each in runs.kept if each.scenario.same_model(session.scenario)), None
    ):
        return bench.main_screen.say(f"It is already kept, as number {same.id}.")
    name = name_after_changes(session.saved, session.scenario)
    with bench.library() as library:
        kept.keep(
            library,
            name,
            session.scenario,
            cast("P0Result", runs.results["p0"]).levels[0].mean.tolist(),
        )
    reload_kept(bench)
    bench.main_screen.say(f"Kept: {name}. K drops or purges.")


class _KeptMenu(Menu[int]):
    HINTS = "enter chart  o open its values  x drop  X purge all  u undo  esc back"

    def __init__(self, bench: "Workbench") -> None:
        super().__init__("Kept projections", [])
        self.bench, self.to_open = bench, False
        self._reload()

    def _reload(self) -> None:
        reload_kept(self.bench)
        self.rows.options = [
            Option(k.id, f"{k.id} {k.name}", k.scenario.name) for k in self.bench.runs.kept
        ]
        self.rows.cursor = max(min(self.rows.cursor, len(self.rows.options) - 1), 0)

    async def press(self, key: str) -> bool:
        from ...db import kept

        current = self.rows.current
        if key not in ("x", "X", "u"):
            self.to_open = key == "o"
            return await super().press("enter" if key == "o" else key)
        with self.bench.library() as library:
            if key == "u":
                self.say(f"Brought back {count(kept.bring_back(library), 'projection')}.")
            elif current:
                dropped = kept.drop(library, current.value if key == "x" else None)
                self.say(f"Dropped {count(dropped, 'projection')}. u undoes that.")
        self._reload()
        return True


async def manage(bench: "Workbench") -> None:
    menu = _KeptMenu(bench)
    number = await bench.ask(menu)
    if number is not None and menu.to_open:
        chosen = next(each for each in bench.runs.kept if each.id == number)
        bench.runs.showing = "density"
        bench.change(chosen.scenario, f"The values are now those of {chosen.name}. u undoes that.")
    elif number is not None:
        bench.runs.showing = "kept"
