"""Rows of cells become a frame with our names and units."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from surrogate.inputs.decks import GAUGES_MM, Catalogue
from surrogate.inputs.fields import CHOICES, LIMITS
from surrogate.tables.cells.concrete import read_strength
from surrogate.tables.cells.draft import Draft
from surrogate.tables.cells.geometry import fill_from_names, rib_sizes, stud_size
from surrogate.tables.formats.grid import text_of
from surrogate.tables.headers.layout import Layout
from surrogate.tables.headers.matching import map_option
from surrogate.tables.headers.vocabulary import BARE_HEIGHTS, DECK, LABELS, STUD_SIZE, Meaning, Rank
from surrogate.tables.notation.numbers import Numbers, Unreadable, each_distinct, is_fraction
from surrogate.tables.notation.words import choice, is_stud_size, number_said, undressed
from surrogate.tables.push_tests import curve_loads, curve_text
from surrogate.tables.units import dimension_of, is_in_metres, to_ours, unit_named

_NOT_NUMBERS = (*CHOICES, *LABELS, "curve_kn", STUD_SIZE, DECK)


def convert(
    layout: Layout,
    by_column: Sequence[Sequence[Any]],
    numbers: Numbers,
    catalogue: Catalogue,
    specified: bool,
) -> tuple[pd.DataFrame, Draft]:
    """The frame, where a cell that cannot be read keeps its text, and the draft with the cause for each."""
    raw = {column: by_column[place] for column, (place, _) in layout.ours.items()}
    meanings = {column: meaning for column, (_, meaning) in layout.ours.items()}
    numbers.learn_mark(raw[column] for column in raw if column not in _NOT_NUMBERS)
    draft = Draft(len(by_column[0]), tests="q_m_kn" in raw)
    columns = draft.columns
    for column in raw.keys() - {STUD_SIZE, DECK}:
        columns[column], causes = _ours(raw[column], layout.theirs(column), meanings[column], numbers)
        draft.faults |= {(row, column): cause for row, cause in causes.items()}
    _stud_sizes(draft, raw, meanings, numbers)
    if "f_c_mpa" in raw:
        header = layout.theirs("f_c_mpa")
        read_strength(draft, raw["f_c_mpa"], header, meanings["f_c_mpa"], numbers, specified)
    rib_sizes(columns, draft.faults, {column: meaning.symbol for column, meaning in meanings.items()})
    if DECK in raw:
        fill_from_names(draft, raw[DECK], layout.theirs(DECK), catalogue)
    height = meanings.get("h_sc_mm")
    if height and height.rank == Rank.VAGUE and height.symbol in BARE_HEIGHTS and "slab_depth_mm" not in raw:
        _doubt_height(draft, layout.theirs("h_sc_mm"))
    for row, column in draft.faults:
        if column in raw and column in columns and pd.isna(columns[column][row]):
            columns[column] = columns[column].astype(object, copy=False)
            columns[column][row] = text_of(raw[column][row])
    ordered = {
        name: columns[name] if name in raw and name in columns else _passed_through(name, values, numbers)
        for name, values in zip(layout.names, by_column, strict=True)
    }
    derived = {name: columns[name] for name in sorted(columns.keys() - raw.keys())}
    # Stated types keep pandas from guessing at the text.
    series = {name: pd.Series(values, dtype=values.dtype) for name, values in (ordered | derived).items()}
    return pd.DataFrame(series), draft


def _stud_sizes(
    draft: Draft, raw: dict[str, Sequence[Any]], meanings: dict[str, Meaning], numbers: Numbers
) -> None:
    """Read 19x100, under the diameter's header or under its own."""
    faults = draft.faults
    sized = {row for row, column in faults if column == "d_mm" and is_stud_size(raw["d_mm"][row])}
    if sized:
        stud_size(draft.columns, faults, raw["d_mm"], meanings["d_mm"].unit, numbers)
        for row in sized & set(np.flatnonzero(draft.columns["d_mm"] > 0)):
            del faults[row, "d_mm"]
    if STUD_SIZE in raw:
        stud_size(draft.columns, faults, raw[STUD_SIZE], meanings[STUD_SIZE].unit, numbers)


def _doubt_height(draft: Draft, header: str) -> None:
    """A bare h is the stud's height where a stud could be so tall. A slab's depth is written h as well."""
    h_mm = draft.columns["h_sc_mm"]
    d_mm = draft.columns.get("d_mm", np.nan)
    h_p_mm = draft.columns.get("h_p_mm", np.nan)
    too_tall = (h_mm > 10 * d_mm) | ((h_p_mm > 0) & (h_mm > 6.7 * d_mm) & (h_mm - h_p_mm > 3.7 * d_mm))
    for row in np.flatnonzero(too_tall & (d_mm >= LIMITS["d_mm"][0])).tolist():
        draft.faults.setdefault(
            (row, "h_sc_mm"),
            f"{h_mm[row]:g} mm is more like a slab's depth than a stud's height; "
            f"give {map_option(header, 'slab_depth_mm')} if it is, or else {map_option(header, 'h_sc_mm')}",
        )
    draft.remark(True, f"{header} is taken as the stud's height")


def _ours(
    raw: Sequence[Any], header: str, meaning: Meaning, numbers: Numbers
) -> tuple[NDArray[Any], dict[int, str]]:
    column = meaning.column
    if column in CHOICES or column == "failure":
        return each_distinct(raw, lambda cell: choice(cell, column, header)), {}
    if column in LABELS:
        return each_distinct(raw, lambda cell: text_of(cell) or None), {}
    if column == "curve_kn":
        return _curves(raw, meaning.unit.factor if meaning.unit else 1)
    if is_in_metres(column):
        in_mm, causes = numbers.column(raw, "length", meaning.unit or unit_named("m"))
        return in_mm / 1000, causes
    if column in ("mesh_layers", "normal_load_ratio"):  # where "none" is 0, and not an empty cell
        nones = {cell for cell in set(raw) if text_of(cell).casefold() == "none"}
        raw = ["0" if cell in nones else cell for cell in raw] if nones else raw
    values, causes = numbers.column(raw, dimension_of(column), meaning.unit)
    said: dict[Any, float | None] = {}
    for row in list(causes):
        if raw[row] not in said:
            said[raw[row]] = _said(raw[row], meaning, numbers)
        if said[raw[row]] is not None:
            values[row] = said[raw[row]]
            del causes[row]
    if column == "t_mm" and "gauge" in meaning.symbol and not meaning.unit:
        _from_gauges(values, causes)
    return values, causes


def _said(cell: Any, meaning: Meaning, numbers: Numbers) -> float | None:
    if meaning.column != "d_mm":
        return number_said(cell, meaning.column)
    bare = undressed(cell)  # Ø19, or 3/4" dia.
    try:
        unit = meaning.unit or (unit_named("in") if is_fraction(bare) else None)
        return numbers.quantity(bare, "length", unit) if bare else None
    except Unreadable:
        return None


def _from_gauges(values: NDArray[np.float64], causes: dict[int, str]) -> None:
    """Under "Gauge", 20 is a US gauge, and 0.9 is millimetres as in Britain."""
    for gauge, t_mm in GAUGES_MM.items():
        values[values == gauge] = t_mm
    for row in np.flatnonzero(values >= 10).tolist():
        causes[row] = (
            f"gauge {values[row]:g} is not one of {', '.join(map(str, GAUGES_MM))}; give the thickness"
        )


def _curves(raw: Sequence[Any], factor: float) -> tuple[NDArray[Any], dict[int, str]]:
    curves = np.full(len(raw), None, dtype=object)
    causes = {}
    for row, cell in enumerate(raw):
        try:
            curves[row] = curve_text(to_ours(curve_loads(cell), factor)) or None
        except Unreadable as error:
            causes[row] = str(error)
    return curves, causes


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
