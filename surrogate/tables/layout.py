"""The plan of a table: which columns are ours, which pass through, and under what names."""

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

from surrogate.errors import InputError, Problem
from surrogate.inputs.connection import INPUT_COLUMNS
from surrogate.tables.cells import is_missing
from surrogate.tables.grid import Grid, is_blank, text_of, warn
from surrogate.tables.headers import (
    MEASUREMENTS,
    STUD_SIZE,
    Headers,
    Meaning,
    Rank,
    meaning_of,
    with_unit,
)
from surrogate.tables.units import dimension_of, unit_named

# In inches or kips, these could still lie within the limits for mm and kN.
_PLAUSIBLE_IN_EITHER_UNITS = (*MEASUREMENTS, "s_long_mm", "slab_width_mm", "s_y_mm", "e_mm")


class Layout(NamedTuple):
    header: list[str]
    names: list[str]  # of each column in the result
    ours: dict[str, tuple[int, Meaning]]
    unknown: list[str]  # headers that mean nothing to us

    def theirs(self, column: str) -> str:
        """The user's header for one of our columns."""
        return self.header[self.ours[column][0]] if column in self.ours else column


def plan(grid: Grid, headers: Headers, constants: Mapping[str, Any]) -> tuple[Layout, Grid]:
    """The layout, and the grid from its first row of data. ``constants`` become further columns."""
    header = list(grid.header)
    if grid.place == "line":
        header[0] = header[0].lstrip("# ") or header[0]
    meanings = headers.meanings(header)
    first = next(grid.rows, None)
    if first and grid.place and _is_units_row(first[1], header, meanings):
        for place, cell in enumerate(first[1][: len(header)]):
            if is_missing(cell) or text_of(cell) == header[place]:
                continue
            if meaning := meanings[place]:
                meanings[place] = with_unit(meaning, text_of(cell))
            if not meanings[place] and not header[place].casefold().endswith(f"_{text_of(cell).casefold()}"):
                header[place] = f"{header[place]} ({text_of(cell).strip('()[]')})".strip()
    elif first:
        grid = grid._replace(rows=chain([first], grid.rows))
    if grid.sheet == "Database" and any(meaning and meaning.symbol == "pem" for meaning in meanings):
        # Hicks and Degtyarev keep the specimen in column B and the author in C, whatever their headers.
        for place, column in ((1, "specimen"), (2, "study")):
            if (
                not any(m and m.column == column for m in meanings)
                and place < len(header)
                and not meanings[place]
            ):
                meanings[place] = Meaning(column, column, Rank.PLAIN)
    ours = headers.choose(header, meanings)
    for column in constants:
        if column in ours:
            option = "--" + column.replace("_", "-")
            raise InputError(
                [Problem(None, header[ours[column][0]], f"is in the table, so {option} cannot set it")]
            )
        ours[column] = len(header), meaning_of(column) or Meaning(column, column, Rank.PLAIN)
        header.append(column)
    _refuse_doubtful_units(header, ours)
    places = {place: column for column, (place, _) in ours.items() if column != STUD_SIZE}
    unknown = [text for text, meaning in zip(header, meanings, strict=False) if text and not meaning]
    return Layout(header, _names(header, places, meanings), ours, unknown), grid


def _is_units_row(cells: Sequence[Any], header: Sequence[str], meanings: Sequence[Meaning | None]) -> bool:
    under = [
        text_of(cell)
        for cell, text, meaning in zip(cells, header, meanings, strict=False)
        if meaning and dimension_of(meaning.column) and not is_blank(cell) and text_of(cell) != text
    ]
    return any(map(unit_named, under)) and not any(text[0].isdigit() for text in under if text)


def _refuse_doubtful_units(header: Sequence[str], ours: Mapping[str, tuple[int, Meaning]]) -> None:
    if not any(meaning.unit and meaning.unit.us for _, meaning in ours.values()):
        return
    doubtful = [
        header[place]
        for column, (place, meaning) in ours.items()
        if column in _PLAUSIBLE_IN_EITHER_UNITS and not meaning.unit and meaning.rank < Rank.MAPPED
    ]
    if doubtful:
        raise InputError(
            Problem(None, text, "states no unit, though others are in US units") for text in doubtful
        )


def _names(header: Sequence[str], places: Mapping[int, str], meanings: Sequence[Meaning | None]) -> list[str]:
    names: list[str] = []
    for place, text in enumerate(header):
        name = places.get(place)
        if name is None:
            name = text or f"column_{place + 1}"
            meaning = meanings[place]
            # An input that was not used must not be taken for one when the result is read again.
            if text in INPUT_COLUMNS or (
                meaning and meaning.rank > Rank.VAGUE and meaning.column in INPUT_COLUMNS
            ):
                name = f"input_{name}"
            name = unused_name(name, [*names, *places.values()])
        names.append(name)
    return names


def unused_name(name: str, taken: Sequence[str]) -> str:
    """``name``, numbered if need be."""
    return next(new for new in (name, *(f"{name}_{n}" for n in range(2, len(taken) + 3))) if new not in taken)


def warn_of_misspellings(layout: Layout, headers: Headers, present: Sequence[str]) -> None:
    for text in layout.unknown:
        if column := headers.resemblance(text, present):
            warn(f"the column {text!r} is not used; if it is {column}, give --map '{text}={column}'")
