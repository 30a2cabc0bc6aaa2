"""The form for a value year by year, where Enter accepts even among the lines of values."""

from collections.abc import Awaitable, Callable
from typing import Any, TypeVar

from .form import Form

T = TypeVar("T")


class ScheduleForm(Form[T]):
    def __init__(
        self, next_in_burst: Callable[[], Awaitable[str]], *arguments: Any, **options: Any
    ) -> None:
        super().__init__(*arguments, **options)
        self._next_in_burst = next_in_burst

    def key_hints(self) -> list[str]:
        if self.in_area:
            return ["enter accept  down new line  shift+tab up  esc back"]
        return super().key_hints()

    async def press(self, key: str) -> bool:
        if not (self.area and self.in_area):
            return await super().press(key)
        last_line = self.area.cursor_at_last_line and self.area.document.lines[-1].strip()
        if key == "down" and last_line:
            self.area.move_cursor(self.area.document.end)
        elif key == "enter" and not await self._is_mid_paste():
            return await super().press("ctrl+s")
        elif key not in ("enter", "ctrl+j"):
            return await super().press(key)
        self.area.insert("\n")
        return True

    async def _is_mid_paste(self) -> bool:
        """Some terminals paste a column as plain keys, with an Enter between the values."""
        following = await self._next_in_burst()
        return following.isdigit() or following in (".", "ctrl+s")
