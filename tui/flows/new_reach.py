"""Setting up the user's own reach."""

from ..keyboard import Action
from ..workspace import Workspace

ACTIONS: tuple[Action[[Workspace]], ...] = ()
