"""The head of a table, which may have a row of groups above its names and a row of units below them."""

import re
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from surrogate.inputs.fields import REQUIRED_COLUMNS
from surrogate.inputs.words import squeezed
from surrogate.notation import signs
from surrogate.notation.column import is_blank, text_of
from surrogate.notation.numbers import is_missing
from surrogate.notation.units import dimension_of, unit_named
from surrogate.tables.formats.grid import Grid, Row
from surrogate.tables.headers.matching import Headers
from surrogate.tables.headers.vocabulary import BARE_HEIGHTS, LABELS

# "Deck" over "t" is the deck's thickness.
_SYMBOLS = {"d": "diameter", "h": "height", "t": "thickness", "b": "width", "l": "length"}
_OTHER_MEMBER = re.compile(
    r"(steel)?(beam|girder|section)s?|flange|web|mesh|bars?|rebar|reinforcement|träger|钢梁"
)
_SLAB = re.compile(r"(deck|slab|rib|sheet|profil)\w*")


class Head(NamedTuple):
    header: list[str]
    units: list[str]  # "" where a column has none
    rows: list[Sequence[object]]  # as they stand in the file, where a page break may repeat them


def read_head(grid: Grid, first: list[Row], headers: Headers) -> Head:
    """The head around the grid's header. Takes from ``first``, the rows below, those that belong to it."""
    header = list(grid.header)
    rows: list[Sequence[object]] = [grid.header]
    if grid.place == "line":
        header[0] = header[0].lstrip("# ") or header[0]
    if (
        len(grid.head) > 1
        and _is_text(above := grid.head[-2][1])
        and grid.head[-2][0] + 1 == grid.head[-1][0]
    ):
        joined = _joined(above, header, headers)
        before, after = ([m and m.column for m in headers.likely(texts)] for texts in (header, joined))
        if any(new != old for old, new in zip_longest(before, after)) and set(REQUIRED_COLUMNS) & set(
            before
        ) <= set(after):
            header = joined
            rows.append(above)
    if grid.place and first and len(rows) == 1 and _is_text(first[0][1]):
        joined = _joined(header, first[0][1], headers)
        if headers.score(joined) > headers.score(header):
            header = joined
            rows.append(first.pop(0)[1])
    grid.header.extend([""] * (len(header) - len(grid.header)))
    below = _texts(first[0][1] if grid.place and first else (), len(header))
    units = [
        "" if is_missing(unit) or unit == text else unit for unit, text in zip(below, header, strict=True)
    ]
    meanings = headers.likely(header, units)
    of_ours = [unit for unit, m in zip(units, meanings, strict=True) if unit and m and dimension_of(m.column)]
    only_dashes = any(below) and all(map(is_missing, below))  # under headers that state their own units
    if only_dashes or (any(map(unit_named, of_ours)) and not any(unit[0].isdigit() for unit in of_ours)):
        return Head(header, units, [*rows, first.pop(0)[1]])
    return Head(header, [""] * len(header), rows)


def _texts(cells: Sequence[object], width: int) -> list[str]:
    return [text_of(cell) for cell in (*cells, *[""] * width)[:width]]


def _is_text(cells: Sequence[object]) -> bool:
    """Whether a row could be part of a head: it has no number, and is no title."""
    filled = [text for text in map(text_of, cells) if text]
    return not any(text[0].isdigit() for text in filled) and len(filled) > (not is_blank(cells[0]))


def _joined(upper: Sequence[object], lower: Sequence[object], headers: Headers) -> list[str]:
    """One header from two rows. A group's name stands in its first column only, as a merged cell's does."""
    width = max(
        place + 1 for cells in (upper, lower) for place, cell in enumerate(cells) if not is_blank(cell)
    )
    names = _texts(lower, width)
    joined = []
    group = ""
    for own, name in zip(_texts(upper, width), names, strict=True):
        group = own or group
        if not name or name == own:
            group = ""
        if not group or (name in headers.renames and names.count(name) == 1):
            joined.append(name or own)
            continue
        symbol, gap, rest = name.partition(" ")
        spelt = f"{group} {_SYMBOLS.get(symbol.casefold(), symbol)}{gap}{rest}"
        alone = headers.vocabulary.meaning_of(name)
        both = next(
            (text for text in (f"{group} {name}", spelt) if headers.vocabulary.meaning_of(text)), None
        )
        elsewhere = _OTHER_MEMBER.fullmatch(squeezed(group)) or (
            alone and alone.symbol in BARE_HEIGHTS and _SLAB.fullmatch(squeezed(group))
        )
        is_ours = alone and (not elsewhere or alone.column in (*headers.own, *LABELS, "n_r", "ribs"))
        joined.append(
            both or (name if is_ours or signs.IDENTIFIER.fullmatch(signs.plain(name)) else f"{group} {name}")
        )
    return joined
