"""The head of a table, which may have a row of groups above its names and a row of units below them."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from surrogate.inputs.fields import REQUIRED_COLUMNS
from surrogate.inputs.words import squeezed
from surrogate.notation import signs
from surrogate.notation.column import is_blank, text_of
from surrogate.notation.numbers import is_missing
from surrogate.notation.units import dimension_of, unit_named
from surrogate.tables.formats.grid import Grid, Row, listed, warn
from surrogate.tables.headers.matching import Headers, with_units_row
from surrogate.tables.headers.vocabulary import BARE_HEIGHTS, LABELS, split_unit, stated_unit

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
    """Join the header with the rows of groups, symbols and units around it, and take those out of ``first``."""
    header = list(grid.header)
    rows: list[Sequence[object]] = [grid.header]
    if grid.place == "line":
        header[0] = header[0].lstrip("# ") or header[0]
    above = grid.head[-2][1] if len(grid.head) > 1 and grid.head[-2][0] + 1 == grid.head[-1][0] else [""]
    if _is_text(above) and _says_more(joined := _joined(above, header, headers), header, headers):
        header = joined
        rows.append(above)
    units: list[str] = []
    while grid.place and first:
        cells = first[0][1]
        below = _texts(cells, len(header))
        if not units and (found := _units(below, header, headers)):
            units = found
        elif len(rows) <= 1 + bool(units) and _is_text(cells) and _is_lower_header(cells, header, headers):
            header = _joined(header, cells, headers)
        elif [text.strip("()[]") for text in below] != [str(n + 1) for n in range(len(header))]:
            break  # a row that only numbers the columns belongs to the head too
        rows.append(first.pop(0)[1])
    grid.header.extend([""] * (len(header) - len(grid.header)))
    if skipped := [
        line for line, cells in grid.head[:-1] if sum(text_of(c)[:1].isdigit() for c in cells) > 2
    ]:
        warn(f"the numbers above the header were not read: {grid.place} {listed(skipped)}")
    return Head(header, _texts(units, len(header)), rows)


def _says_more(joined: list[str], header: list[str], headers: Headers) -> bool:
    """Whether the row above changes what a column means or its unit, and loses no required column."""
    before, after = (
        {
            m.column: (place, m.unit.factor if m.unit else 1)
            for place, m in enumerate(headers.likely(texts))
            if m
        }
        for texts in (header, joined)
    )
    return before != after and not (before.keys() - after.keys()) & set(REQUIRED_COLUMNS)


def _is_lower_header(cells: Sequence[object], header: list[str], headers: Headers) -> bool:
    """Whether a row names more of our columns, or gives the symbols for those that the header names."""
    gain = headers.score(_joined(header, cells, headers)) - headers.score(header)
    return gain > 0 or (gain == 0 and headers.score(cells) > 2)


def _units(below: list[str], header: list[str], headers: Headers) -> list[str] | None:
    """Each column's unit, if the row ``below`` the header is one of units or of dashes."""
    units = [
        "" if is_missing(unit) or unit == text else unit for unit, text in zip(below, header, strict=True)
    ]
    meanings = headers.likely(header, units)
    of_ours = [unit for unit, m in zip(units, meanings, strict=True) if unit and m and dimension_of(m.column)]
    are_units = any(map(unit_named, of_ours)) and not any(unit[0].isdigit() for unit in of_ours)
    return units if are_units or (any(below) and all(map(is_missing, below))) else None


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
        bare, unit = next(
            ((b, u) for b, u in (("", group), *split_unit(group)) if unit_named(u)), (group, "")
        )
        text = _under(bare, name, headers)
        # The group's unit serves each column that it fits, but a span's metres do not run on to the studs.
        meaning = headers.vocabulary.meaning_of(stated := with_units_row(text, unit))
        fits = meaning and meaning.unit and not stated_unit(text) and (own or unit not in ("m", "ft"))
        joined.append(stated if fits else text)
    return joined


def _under(group: str, name: str, headers: Headers) -> str:
    """The header that a name stands for under its group's name."""
    symbol, gap, rest = name.partition(" ")
    spelt = f"{group.removesuffix('s')} {_SYMBOLS.get(symbol.casefold(), symbol)}{gap}{rest}"
    if both := next(filter(headers.vocabulary.meaning_of, (f"{group} {name}".strip(), spelt)), None):
        return both
    alone = headers.vocabulary.meaning_of(name)
    elsewhere = _OTHER_MEMBER.fullmatch(squeezed(group)) or (
        alone and alone.symbol in BARE_HEIGHTS and _SLAB.fullmatch(squeezed(group))
    )
    is_ours = alone and (not elsewhere or alone.column in (*headers.own, *LABELS, "n_r", "ribs"))
    return name if is_ours or signs.IDENTIFIER.fullmatch(signs.plain(name)) else f"{group} {name}".strip()
