"""Rows of cells become a frame with our names and units."""

import re
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from surrogate.inputs.decks import GAUGES_MM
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
from surrogate.notation.column import Cells, Floats, Objects, text_of
from surrogate.notation.numbers import Numbers, Unreadable, is_error, is_missing, is_unknown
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

Causes = dict[int, str]  # why a cell cannot be read, by its place among the rows
_NO_NUMBERS = (*CHOICES, *LABELS, "curve_kn", STUD_SIZE, DECK)


def convert(layout: Layout, by_column: Sequence[Cells], numbers: Numbers, specified: bool) -> Draft:
    """Read the cells of our columns, and add what they imply, such as a named deck's sizes."""
    raw = {column: by_column[place] for column, (place, _) in layout.ours.items()}
    meanings = {column: meaning for column, (_, meaning) in layout.ours.items()}
    own = layout.headers.own
    numbers.learn_mark(raw[column] for column in raw if holds_numbers(column, own))
    draft = Draft(len(by_column[0]), tests="q_m_kn" in raw)
    for column in raw.keys() - {STUD_SIZE, DECK}:
        if holds_numbers(column, own):
            draft.numbers[column], causes = _numbers(raw[column], meanings[column], numbers)
        elif column in own:
            draft.words[column], causes = _own_words(raw[column], own[column])
        else:
            draft.words[column], causes = _words(raw[column], layout.theirs(column), meanings[column])
        draft.faults |= {(row, column): cause for row, cause in causes.items()}
    _stud_sizes(draft, raw, meanings, numbers)
    if "f_c_mpa" in raw:
        read_strength(
            draft, raw["f_c_mpa"], layout.theirs("f_c_mpa"), meanings["f_c_mpa"], numbers, specified
        )
    rib_sizes(draft, {column: meaning.symbol for column, meaning in meanings.items()})
    if DECK in raw:
        fill_from_names(draft, raw[DECK], layout.theirs(DECK), layout.catalogue)
        if RIB_PITCH in own:
            fill_rib_pitch(draft, raw[DECK], layout.catalogue)
    for place in (*(layout.ours[DECK][:1] if DECK in raw else ()), *layout.unread):
        shape_from_names(draft, by_column[place], layout.labels[place])
    if "h_p_mm" in raw and not raw["h_p_mm"].bare_numbers:
        unsettled = np.isnan(draft.numbers["h_p_mm"]) & (draft.words.get("slab") != "solid")
        for row in np.flatnonzero(unsettled & raw["h_p_mm"].where(is_unknown)).tolist():
            draft.faults[row, "h_p_mm"] = "is unknown; give the rib's height, or empty it for a solid slab"
    depth = meanings.get("slab_depth_mm")
    if depth and re.search("above|over(?!all)", depth.symbol):
        draft.numbers["slab_depth_mm"] += np.nan_to_num(draft.numbers.get("h_p_mm", 0))
        draft.remark(True, f"{layout.theirs('slab_depth_mm')} is taken as the depth above the ribs")
    height = meanings.get("h_sc_mm")
    if height and height.rank == Rank.VAGUE and height.symbol in BARE_HEIGHTS and not depth:
        _doubt_height(draft, layout.theirs("h_sc_mm"))
    return draft


def frame_of(draft: Draft, layout: Layout, by_column: Sequence[Cells], numbers: Numbers) -> pd.DataFrame:
    """The table's columns in their order, then those that we added. A cell that cannot be read keeps its text."""
    columns: dict[str, Floats | Objects] = {**draft.numbers, **draft.words}
    for row, column in draft.faults:
        if column in layout.ours and column in columns and pd.isna(columns[column][row]):
            columns[column] = columns[column].astype(object, copy=False)
            columns[column][row] = text_of(by_column[layout.ours[column][0]][row])
    ordered = {
        name: columns[name]
        if name in layout.ours and name in columns
        else _passed_through(name, cells, numbers)
        for name, cells in zip(layout.names, by_column, strict=True)
    }
    ordered |= {name: columns[name] for name in sorted(columns.keys() - layout.ours.keys())}
    # Stated types keep pandas from guessing at the text.
    series = {name: pd.Series(values, dtype=values.dtype, copy=False) for name, values in ordered.items()}
    return pd.DataFrame(series, copy=False)


def holds_numbers(column: str, own: Mapping[str, OwnColumn]) -> bool:
    """Whether one of our columns, or of a command's ``own``, holds numbers rather than words or labels."""
    return own[column].is_number if column in own else column not in _NO_NUMBERS


def _own_words(raw: Cells, column: OwnColumn) -> tuple[Objects, Causes]:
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
        stud_size(draft, raw["d_mm"], meanings["d_mm"].unit, numbers)
        for row in sized & set(np.flatnonzero(draft.numbers["d_mm"] > 0)):
            del faults[row, "d_mm"]
    if STUD_SIZE in raw:
        stud_size(draft, raw[STUD_SIZE], meanings[STUD_SIZE].unit, numbers)


def _doubt_height(draft: Draft, header: str) -> None:
    """Question a column headed just h, which may be the stud's height or the slab's depth."""
    h_mm = draft.numbers["h_sc_mm"]
    d_mm = draft.numbers.get("d_mm", np.nan)
    h_p_mm = draft.numbers.get("h_p_mm", np.nan)
    too_tall = (h_mm > 10 * d_mm) | ((h_p_mm > 0) & (h_mm > 6.7 * d_mm) & (h_mm - h_p_mm > 3.7 * d_mm))
    for row in np.flatnonzero(too_tall & (d_mm >= LIMITS["d_mm"][0])).tolist():
        draft.faults.setdefault(
            (row, "h_sc_mm"),
            f"{h_mm[row]:g} mm is more like a slab's depth than a stud's height; "
            f"give {map_option(header, 'slab_depth_mm')} if it is, or else {map_option(header, 'h_sc_mm')}",
        )
    draft.remark(True, f"{header} is taken as the stud's height")


def _words(raw: Cells, header: str, meaning: Meaning) -> tuple[Objects, Causes]:
    if meaning.column == "curve_kn":
        return _curves(raw, meaning.unit.factor if meaning.unit else 1)
    if meaning.column in ("study", "specimen"):
        return raw.each(lambda cell: text_of(cell) or None), {}
    return raw.each(lambda cell: choice(cell, meaning.column, header)), {}


def _numbers(raw: Cells, meaning: Meaning, numbers: Numbers) -> tuple[Floats, Causes]:
    column = meaning.column
    if unit := own_unit(column):
        values, causes = numbers.column(raw, unit.dimension, meaning.unit or unit)
        return to_ours(values, 1 / unit.factor), causes
    values, causes = numbers.column(raw, dimension_of(column), meaning.unit)
    if not raw.bare_numbers:
        values[raw.where(lambda cell: is_none(cell, column))] = 0
    said = raw.each(lambda cell: value_said(cell, column, meaning.unit, numbers)) if causes else ()
    for row in [row for row in causes if said[row] is not None]:
        values[row] = said[row]
        del causes[row]
    if column == "t_mm" and "gauge" in meaning.symbol and not meaning.unit:
        _from_gauges(values, causes)
    return values, causes


def _from_gauges(values: Floats, causes: Causes) -> None:
    """Under "Gauge", 20 is a US gauge, and 0.9 is millimetres as in Britain."""
    for gauge, t_mm in GAUGES_MM.items():
        values[values == gauge] = t_mm
    for row in np.flatnonzero(values >= 10).tolist():
        causes[row] = (
            f"gauge {values[row]:g} is not one of {', '.join(map(str, GAUGES_MM))}; give the thickness"
        )


def _curves(raw: Cells, factor: float) -> tuple[Objects, Causes]:
    curves = np.full(len(raw), None, dtype=object)
    causes = {}
    for row, cell in enumerate(raw.values):
        try:
            curves[row] = curve_text(to_ours(curve_loads(cell), factor)) or None
        except Unreadable as error:
            causes[row] = str(error)
    return curves, causes


def _passed_through(name: str, raw: Cells, numbers: Numbers) -> Floats | Objects:
    """Cells as they were. A column that names one of our units, such as q_m_kn, holds numbers."""
    if not name.endswith(("_mm", "_mpa", "_kn", "n_averaged")):
        return raw.values
    values, causes = numbers.column(raw, dimension_of(name))
    if not causes:
        return values
    mixed = values.astype(object)
    mixed[list(causes)] = raw.values[list(causes)]
    return mixed
