"""The user's own names for the rows of a table, such as B1 under ``Mark``, to label a figure with."""

import re

import pandas as pd

from surrogate.inputs.words import squeezed
from surrogate.notation.column import text_of

_THING = "(beam|member|girder|test|stud|connection|item|case)"
# Patterns for headers in lower case, without spaces or punctuation, the likeliest first.
_HEADERS = (
    re.compile("specimen(id|no|name)?|probe|versuch|试件(编号)?"),
    re.compile(f"{_THING}?(mark|id|label|name|tag)|bezeichnung|(梁|构件)?(编号|名称)"),
    re.compile(f"{_THING}(no|nr|number|ref)?|ref|träger|bauteil"),
)
_OUR_LABEL = re.compile(r"row \d+")  # what ``read_tests`` calls a specimen that has no name
_LONGEST = 30


def marks(table: pd.DataFrame) -> list[str]:
    """Each row's mark, or "row 3" where it has none. Rows count from 1, by the index if that holds whole numbers."""
    places = [
        place
        for header in _HEADERS
        for place, name in enumerate(table.columns)
        if header.fullmatch(squeezed(str(name)))
    ]
    rows = table.index + 1 if table.index.dtype.kind in "iu" else range(1, len(table) + 1)
    cells = table.iloc[:, places].to_numpy(dtype=object)
    found = []
    for row, own in zip(rows, cells, strict=True):
        texts = (text_of(cell) for cell in own if not pd.isna(cell))
        found.append(shortened(next((t for t in texts if t and not _OUR_LABEL.fullmatch(t)), f"row {row}")))
    return found


def shortened(text: str) -> str:
    """Shorten a long name by cutting out its middle, since similar names differ at their ends."""
    half = _LONGEST // 2
    return text if len(text) <= _LONGEST else f"{text[: half - 1]}…{text[-half:]}"
