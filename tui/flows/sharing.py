"""Getting a result out: the report, and the clipboard."""

from ..keyboard import Action
from ..workspace import Workspace

ACTIONS: tuple[Action[[Workspace]], ...] = ()
