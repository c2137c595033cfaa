"""Rows of cells become a frame with our names and units."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from surrogate.inputs.decks import GAUGES_MM, Catalogue
from surrogate.inputs.fields import CHOICES, LIMITS
from surrogate.inputs.push_tests import curve_loads, curve_text
from surrogate.inputs.words import (
    choice,
    is_none,
    is_stud_size,
    squeezed,
    value_said,
    word_spellings,
)
from surrogate.notation.column import Cells, text_of
from surrogate.notation.numbers import Numbers, Unreadable, is_error, is_missing
from surrogate.notation.units import dimension_of, own_unit, to_ours
from surrogate.tables.cells.concrete import read_strength
from surrogate.tables.cells.draft import Draft
from surrogate.tables.cells.geometry import (
    fill_from_names,
    fill_rib_pitch,
    rib_sizes,
    shape_from_names,
    stud_size,
)
from surrogate.tables.headers.layout import Layout
from surrogate.tables.headers.matching import map_option
from surrogate.tables.headers.vocabulary import (
    BARE_HEIGHTS,
    DECK,
    LABELS,
    RIB_PITCH,
    STUD_SIZE,
    Meaning,
    OwnColumn,
    Rank,
)


def convert(
    layout: Layout,
    by_column: Sequence[Cells],
    numbers: Numbers,
    catalogue: Catalogue,
    specified: bool,
    own: Mapping[str, OwnColumn],
) -> tuple[pd.DataFrame, Draft]:
    """The frame, where a cell that cannot be read keeps its text, and the draft with the cause for each."""
    raw = {column: by_column[place] for column, (place, _) in layout.ours.items()}
    meanings = {column: meaning for column, (_, meaning) in layout.ours.items()}
    numbers.learn_mark(raw[column] for column in raw if holds_numbers(column, own))
    draft = Draft(len(by_column[0]), tests="q_m_kn" in raw)
    columns = draft.columns
    for column in raw.keys() - {STUD_SIZE, DECK}:
        if column in own and not own[column].is_number:
            columns[column], causes = _own_words(raw[column], own[column])
        else:
            columns[column], causes = _ours(raw[column], layout.theirs(column), meanings[column], numbers)
        draft.faults |= {(row, column): cause for row, cause in causes.items()}
    _stud_sizes(draft, raw, meanings, numbers)
    if "f_c_mpa" in raw:
        read_strength(
            draft, raw["f_c_mpa"], layout.theirs("f_c_mpa"), meanings["f_c_mpa"], numbers, specified
        )
    rib_sizes(columns, draft.faults, {column: meaning.symbol for column, meaning in meanings.items()})
    if DECK in raw:
        fill_from_names(draft, raw[DECK], layout.theirs(DECK), catalogue)
        if RIB_PITCH in own:
            fill_rib_pitch(draft, raw[DECK], catalogue)
    for place in (*(layout.ours[DECK][:1] if DECK in raw else ()), *layout.unread):
        shape_from_names(draft, by_column[place], layout.labels[place])
    depth = meanings.get("slab_depth_mm")
    if depth and re.search("above|over(?!all)", depth.symbol):
        columns["slab_depth_mm"] += np.nan_to_num(columns.get("h_p_mm", 0))
        draft.remark(True, f"{layout.theirs('slab_depth_mm')} is taken as the depth above the ribs")
    height = meanings.get("h_sc_mm")
    if height and height.rank == Rank.VAGUE and height.symbol in BARE_HEIGHTS and not depth:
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
    series = {
        name: pd.Series(values, dtype=values.dtype, copy=False)
        for name, values in (ordered | derived).items()
    }
    return pd.DataFrame(series, copy=False), draft


def holds_numbers(column: str, own: Mapping[str, OwnColumn]) -> bool:
    """Whether one of our columns, or of a command's ``own``, holds numbers rather than words or labels."""
    return (
        own[column].is_number
        if column in own
        else column not in (*CHOICES, *LABELS, "curve_kn", STUD_SIZE, DECK)
    )


def _own_words(raw: Cells, column: OwnColumn) -> tuple[NDArray[Any], dict[int, str]]:
    known = word_spellings(column.words or {})
    texts = raw.each(
        lambda cell: known.get(squeezed(text_of(cell)), None if is_missing(cell) else text_of(cell))
    )
    wrong = {
        text for text in set(texts) if text and (text not in column.words if column.words else is_error(text))
    }
    cause = f"is not one of {', '.join(column.words or ())}"
    return texts, {row: f"{text[:40]!r} {cause}" for row, text in enumerate(texts) if text in wrong}


def _stud_sizes(draft: Draft, raw: dict[str, Cells], meanings: dict[str, Meaning], numbers: Numbers) -> None:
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
    """Question a column headed just h, which may be the stud's height or the slab's depth."""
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


def _ours(raw: Cells, header: str, meaning: Meaning, numbers: Numbers) -> tuple[NDArray[Any], dict[int, str]]:
    column = meaning.column
    if column in CHOICES or column == "failure":
        return raw.each(lambda cell: choice(cell, column, header)), {}
    if column in LABELS:
        return raw.each(lambda cell: text_of(cell) or None), {}
    if column == "curve_kn":
        return _curves(raw, meaning.unit.factor if meaning.unit else 1)
    if unit := own_unit(column):
        values, causes = numbers.column(raw, unit.dimension, meaning.unit or unit)
        return to_ours(values, 1 / unit.factor), causes
    values, causes = numbers.column(raw, dimension_of(column), meaning.unit)
    if not raw.bare_numbers:
        values[raw.each(lambda cell: is_none(cell, column), bool)] = 0
    said = raw.each(lambda cell: value_said(cell, column, meaning.unit, numbers)) if causes else ()
    for row in [row for row in causes if said[row] is not None]:
        values[row] = said[row]
        del causes[row]
    if column == "t_mm" and "gauge" in meaning.symbol and not meaning.unit:
        _from_gauges(values, causes)
    return values, causes


def _from_gauges(values: NDArray[np.float64], causes: dict[int, str]) -> None:
    """Under "Gauge", 20 is a US gauge, and 0.9 is millimetres as in Britain."""
    for gauge, t_mm in GAUGES_MM.items():
        values[values == gauge] = t_mm
    for row in np.flatnonzero(values >= 10).tolist():
        causes[row] = (
            f"gauge {values[row]:g} is not one of {', '.join(map(str, GAUGES_MM))}; give the thickness"
        )


def _curves(raw: Cells, factor: float) -> tuple[NDArray[Any], dict[int, str]]:
    curves = np.full(len(raw), None, dtype=object)
    causes = {}
    for row, cell in enumerate(raw.values):
        try:
            curves[row] = curve_text(to_ours(curve_loads(cell), factor)) or None
        except Unreadable as error:
            causes[row] = str(error)
    return curves, causes


def _passed_through(name: str, raw: Cells, numbers: Numbers) -> NDArray[Any]:
    """Cells as they were. A column that names one of our units, such as q_m_kn, holds numbers."""
    if not name.endswith(("_mm", "_mpa", "_kn", "n_averaged")):
        return raw.values
    values, causes = numbers.column(raw, dimension_of(name))
    if not causes:
        return values
    mixed = values.astype(object)
    mixed[list(causes)] = raw.values[list(causes)]
    return mixed
