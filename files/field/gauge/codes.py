"""What agencies print in place of a reading."""

from ...tables.reading import words

SENTINELS = (-999999, -99999, -9999, -999, -99)

_NO_FLOW = {"zfl", "dry", "zeroflow", "noflow"}
# Ice, equipment, seasonal, backwater and so on.
_NO_READING = {
    *("ice", "eqp", "ssn", "bkw", "dis", "rat", "mnt", "fld", "pr", "pmp", "tst"),
    *("m", "nd", "missing"),
}


def usual_meaning(text: str) -> str | None:
    """'zero' or 'missing' for a known code."""
    spelled = "".join(words(text))
    if spelled in _NO_FLOW:
        return "zero"
    return "missing" if spelled in _NO_READING or text.startswith("***") else None


def says_no_flow(remark: str) -> bool:
    """For a remark such as 'P ZFL', which may hold other codes too."""
    return bool(_NO_FLOW.intersection(words(remark))) or usual_meaning(remark) == "zero"
