"""Rows of cells become a frame with our names and units."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from surrogate.inputs.connection import CHOICES
from surrogate.tables import cells, conventions
from surrogate.tables.cells import Numbers, Unreadable
from surrogate.tables.conventions import Columns, Faults
from surrogate.tables.grid import text_of
from surrogate.tables.headers import LABELS, STUD_SIZE
from surrogate.tables.layout import Layout
from surrogate.tables.push_tests import curve_loads, curve_text
from surrogate.tables.units import dimension_of, to_ours

_NOT_NUMBERS = (*CHOICES, *LABELS, "curve_kn", STUD_SIZE)
# Words that stand for a number, in one column only.
_SAYINGS: dict[str, dict[str, int | None]] = {
    "s_long_mm": {"wide": None, "inf": None},
    "mesh_layers": {"none": 0},
    "normal_load_ratio": {"none": 0},
}


def convert(
    layout: Layout, by_column: Sequence[Sequence[Any]], numbers: Numbers
) -> tuple[pd.DataFrame, Faults]:
    """The frame, where a cell that cannot be read keeps its text, and the cause for each such cell."""
    raw = {column: by_column[place] for column, (place, _) in layout.ours.items()}
    meanings = {column: meaning for column, (_, meaning) in layout.ours.items()}
    numbers.learn_mark(raw[column] for column in raw if column not in _NOT_NUMBERS)
    columns: Columns = {}
    faults: Faults = {}
    for column in raw.keys() - {STUD_SIZE}:
        columns[column], causes = _ours(column, raw[column], layout, numbers)
        faults |= {(row, column): cause for row, cause in causes.items()}
    sized = {row for row, column in faults if column == "d_mm" and conventions.is_stud_size(raw["d_mm"][row])}
    if sized:
        conventions.stud_size(columns, faults, raw["d_mm"], meanings["d_mm"].unit, numbers)
        for row in sized & set(np.flatnonzero(columns["d_mm"] > 0)):
            del faults[row, "d_mm"]
    if STUD_SIZE in raw:
        conventions.stud_size(columns, faults, raw[STUD_SIZE], meanings[STUD_SIZE].unit, numbers)
    if "f_c_mpa" in raw:
        conventions.concrete(columns, faults, raw["f_c_mpa"], meanings["f_c_mpa"])
    if "d_mm" in columns:
        conventions.deck(columns, faults, {column: meaning.symbol for column, meaning in meanings.items()})
    for row, column in faults:
        if column in raw and pd.isna(columns[column][row]):
            columns[column] = columns[column].astype(object, copy=False)
            columns[column][row] = text_of(raw[column][row])
    ordered = {
        name: columns[name] if name in raw else _passed_through(name, values, numbers)
        for name, values in zip(layout.names, by_column, strict=True)
    }
    derived = {name: columns[name] for name in sorted(columns.keys() - raw.keys())}
    # Stated types keep pandas from guessing at the text.
    series = {name: pd.Series(values, dtype=values.dtype) for name, values in (ordered | derived).items()}
    return pd.DataFrame(series), faults


def _ours(
    column: str, raw: Sequence[Any], layout: Layout, numbers: Numbers
) -> tuple[NDArray[Any], dict[int, str]]:
    unit = layout.ours[column][1].unit
    if column in CHOICES or column == "failure":
        return cells.each_distinct(raw, lambda cell: cells.word(cell, column)), {}
    if column in LABELS:
        return cells.each_distinct(raw, lambda cell: text_of(cell) or None), {}
    if column == "curve_kn":
        curves, causes = np.full(len(raw), None, dtype=object), {}
        for row, cell in enumerate(raw):
            try:
                curves[row] = curve_text(to_ours(curve_loads(cell), unit.factor if unit else 1)) or None
            except Unreadable as error:
                causes[row] = str(error)
        return curves, causes
    if (sayings := _SAYINGS.get(column)) and any(text_of(cell).casefold() in sayings for cell in set(raw)):
        raw = [sayings.get(text_of(cell).casefold(), cell) for cell in raw]
    return numbers.column(raw, dimension_of(column), unit)


def _passed_through(name: str, raw: Sequence[Any], numbers: Numbers) -> NDArray[Any]:
    """Cells as they were. A column that names one of our units, such as q_m_kn, holds numbers."""
    kept = np.array(raw, dtype=object)
    kept[kept == ""] = None
    if not name.endswith(("_mm", "_mpa", "_kn", "n_averaged")):
        return kept
    values, causes = numbers.column(raw, dimension_of(name))
    if not causes:
        return values
    mixed = values.astype(object)
    mixed[list(causes)] = kept[list(causes)]
    return mixed
