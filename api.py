"""The public Python API. A name that a release has had here stays for good."""

from .catalogue.analyses.advise import advise
from .catalogue.analyses.catch import catch
from .catalogue.analyses.compare import compare
from .catalogue.analyses.estimate import estimate
from .catalogue.analyses.fit import fit
from .catalogue.analyses.gauge import read_gauge
from .catalogue.analyses.growth import growth
from .catalogue.analyses.hindcast import hindcast
from .catalogue.analyses.nets import nets
from .catalogue.analyses.optimize import optimize
from .catalogue.analyses.sensitivity import sensitivity
from .catalogue.analyses.solve import solve
from .catalogue.analyses.status import status
from .catalogue.analyses.triploids import triploids
from .catalogue.analyses.uncertainty import uncertainty
from .catalogue.charts import answer
from .catalogue.report import report, save_chart
from .catalogue.update import update
from .db.sources import load
from .engine.analyses.fit.saving import fitted_scenario
from .engine.errors import InputError
from .engine.field.history import history_change
from .engine.field.new_reach import new_reach
from .engine.projections.decrement import Decrement
from .engine.projections.p0 import p0
from .engine.projections.pmg import pmg
from .engine.scenario.effort import in_passes
from .engine.scenario.river_edits import river
from .engine.scenario.scenario import Scenario
from .engine.scenario.what_ifs import what_if
from .files.field.templates import template
from .views.answer import Answer

__all__ = [
    "Answer",
    "Decrement",
    "InputError",
    "Scenario",
    "advise",
    "answer",
    "catch",
    "compare",
    "estimate",
    "fit",
    "fitted_scenario",
    "growth",
    "hindcast",
    "history_change",
    "in_passes",
    "load",
    "nets",
    "new_reach",
    "optimize",
    "p0",
    "pmg",
    "read_gauge",
    "report",
    "river",
    "save_chart",
    "sensitivity",
    "solve",
    "status",
    "template",
    "triploids",
    "uncertainty",
    "update",
    "what_if",
]
