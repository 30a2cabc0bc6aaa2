"""Changes in the field's words: a surge, a gap in funding, a flow spike, a screen."""

from ..keyboard import Action
from ..workspace import Workspace

ACTIONS: tuple[Action[[Workspace]], ...] = ()
