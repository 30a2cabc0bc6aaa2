"""The columns and settings of a netting file."""

import re
from dataclasses import replace

from ...columns.cells import MM_PER, class_middle, is_number
from ...columns.roles import Role, Setting
from ..catch import roles as catch_roles

HECTARES_PER = {"ha": 1.0, "acres": 0.40468564224, "km2": 100.0, "m2": 1e-4}
BY_MESH, BY_FISH, BY_NET = "table", "fish", "index"

_MESH = re.compile(
    r"(?:(?:mesh|size|panel|bar|stretch(?:ed)?|x|m)[ .(]*)*"
    r"(?:(?:(?P<whole>\d+)[ -])?(?P<top>\d+)/(?P<bottom>[248]|16)|(?P<number>\d*[.,]?\d+))"
    r"[ (-]*(?P<unit>mm|cm|in(?:ch(?:es)?)?|\"|\u201d)?"
    r"(?:[ .,()]|mesh|bar|stretch(?:ed)?)*",
    re.ASCII,
)


def mesh_in(text: str) -> tuple[float, str | None] | None:
    """The size and any unit in '38', 'mesh_38mm' or '1 1/2" bar'."""
    found = _MESH.fullmatch(" ".join(text[:60].casefold().replace("_", " ").split()))
    if not found:
        return None
    if found["number"]:
        size = float(found["number"].replace(",", "."))
    else:
        size = int(found["whole"] or 0) + int(found["top"]) / int(found["bottom"])
    unit = found["unit"]
    if unit and unit not in MM_PER:
        unit = "in"
    return (size, unit) if 0 < size <= 400 else None


LENGTH = replace(
    catch_roles.LENGTH,
    help="Each fish's length, or the middle of each length class.",
    names=rf"{catch_roles.LENGTH.names}|fl|size class|midpoint|middle|bin",
    hints=rf"{catch_roles.LENGTH.hints}|class",
    fits=lambda text: is_number(text) or class_middle(text) is not None,
)
MESH = Role(
    "mesh",
    "mesh size",
    "The mesh that held each fish.",
    names=r"mesh\w*",
    fits=lambda text: mesh_in(text) is not None,
    required=True,
    hints="panel|bar|stretch",
    unlike="effort|id|no|number|code",
    units=LENGTH.units,
)
EFFORT = Role(
    "effort",
    "effort",
    "How much each mesh was fished in all, the same on each of its rows.",
    names="(mesh|panel) effort|panels",
    fits=is_number,
    hints="effort",
)
STRATUM = Role(
    "stratum",
    "stratum",
    "The stratum that each net was set in.",
    names="stratum|strata|zone",
    hints="depth|basin|habitat|region|layer",
    unlike="area|ha|hectares|acres|weight|utm",
)
AREA = Role(
    "area",
    "area",
    "The area of the net's whole stratum, or its share of the water.",
    names="area|hectares|acres|^(stratum )?ha$",
    fits=lambda text: is_number(text.removesuffix("%")),
    required=True,
    hints="weight|share|proportion|percent",
    unlike="net|panel",
    units={"ha": "ha|hectares?", "acres": "ac|acres?", "km2": "km2|km\u00b2", "m2": "m2|m\u00b2"},
)
CATCH = Role(
    "catch",
    "catch",
    "The fish in each net, with 0 for an empty one.",
    names="catch|caught|count|^n$|number of fish",
    fits=is_number,
    required=True,
    unlike="kg|g|lb|lbs|weight|biomass|per h(ou)?r|mean",
)

LAYOUT = Setting(
    "layout",
    "Layout",
    "table: lengths by meshes. fish: a row a fish, with its mesh. index: a row a net.",
    (BY_MESH, BY_FISH, BY_NET),
)
MEASURE = Setting(
    "mesh_measure",
    "Mesh measure",
    "Stretch is twice bar. Stretch is assumed where the file does not say.",
    ("stretch", "bar"),
)
MESH_EFFORT = Setting(
    "mesh_effort",
    "Effort by mesh",
    "How much each mesh was fished, from the smallest up, such as 1,1,2.",
    metavar="LIST",
    remembered=False,
)
CLASS_WIDTH = Setting(
    "class_width",
    "Length class, mm",
    "For a row a fish: the width of a length class, 20 mm unless given.",
    metavar="MM",
)
CATCHABILITY = Setting(
    "catchability",
    "Catchability",
    "For an index netting: fwin, spin, or your own in ha a net.",
    metavar="Q",
    remembered=False,
)
CATCHABILITY_CV = Setting(
    "catchability_cv",
    "Catchability's CV",
    "The standard error of your own catchability, as a share of it.",
    metavar="CV",
    remembered=False,
)
SHORTEST = Setting(
    "min_length",
    "Shortest fish, mm",
    "For an index netting: the least length that its catches count.",
    metavar="MM",
    remembered=False,
)
