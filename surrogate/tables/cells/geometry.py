"""The field's other ways to state a stud and a rib: 19x100, a deck's name, and Hicks and Degtyarev's symbols."""

import unicodedata

import numpy as np
import pandas as pd

from surrogate.inputs.decks import DECK_INPUTS, GAUGE, GAUGES_MM, SIZE_TOLERANCE, SIZES, Catalogue, Deck
from surrogate.inputs.fields import CHOICES
from surrogate.inputs.words import BURN_OFF_MM, size_said, squeezed, word, yes_or_no
from surrogate.notation import harmless, signs
from surrogate.notation.column import Cells, Mask, text_of
from surrogate.notation.numbers import Numbers, is_unknown
from surrogate.notation.units import Unit
from surrogate.tables.cells.draft import Draft
from surrogate.tables.headers.matching import map_option
from surrogate.tables.headers.vocabulary import DECK, RIB_PITCH


def stud_size(draft: Draft, cells: Cells, unit: Unit | None, numbers: Numbers) -> None:
    """Fill the diameter and height from cells such as 19x100. A column of their own counts first."""
    sizes = np.reshape(cells.each(lambda cell: size_said(cell, unit, numbers)).tolist(), (-1, 2))
    for column, stated, tolerance_mm in (("d_mm", sizes[:, 0], 1.0), ("h_sc_mm", sizes[:, 1], BURN_OFF_MM)):
        own = draft.numbers.setdefault(column, np.full(len(cells), np.nan))
        for row in np.flatnonzero(abs(own - stated) > tolerance_mm).tolist():
            draft.faults[row, column] = f"{own[row]:g} mm contradicts the stud's size, {text_of(cells[row])}"
        np.copyto(own, stated, where=np.isnan(own))


def rib_sizes(draft: Draft, symbols: dict[str, str]) -> None:
    """Convert Hicks and Degtyarev's symbols: b_0 from the two rib widths, e from e_t, and stagger from s_x."""
    columns, nothing = draft.numbers, np.full(draft.rows, np.nan)
    top = columns.get("b_top_mm", nothing)
    bottom = columns.get("b_bot_mm", nothing)
    if "b_0_mm" not in columns and top is not nothing and bottom is not nothing:
        columns["b_0_mm"] = np.where(top < bottom, top, (top + bottom) / 2)
        draft.words.setdefault("slab", np.where(top < bottom, "reentrant", np.full(draft.rows, None)))
    if symbols.get("e_mm") == "et":
        # e_t runs to the top of the web, and e to its mid-height.
        e_t = columns["e_mm"]
        for row in np.flatnonzero((e_t > 0) & np.isnan(top - bottom)).tolist():
            draft.faults[row, "e_mm"] = "e_t needs both rib widths, b_top and b_bot, to give e_mm"
        columns["e_mm"] = np.where(e_t > 0, e_t - np.nan_to_num(top - bottom) / 4, e_t)
    if symbols.get("s_long_mm") == "sx":
        # In a deck s_x is between the two studs of one rib, which makes them a staggered pair.
        s_x = columns["s_long_mm"]
        in_deck = columns.get("h_p_mm", nothing) > 0
        position = draft.words.setdefault("position", np.full(draft.rows, None))
        is_pair = columns.get("n_r", nothing) == 2
        position[in_deck & (s_x > 0) & is_pair & ~position.astype(bool)] = "staggered"
        s_x[in_deck | (s_x == 0)] = np.nan


def fill_from_names(draft: Draft, names: Cells, header: str, catalogue: Catalogue) -> None:
    """Fill each row from its deck. In a row that gives all its own sizes, the name is only a label."""
    for name in DECK_INPUTS:
        (draft.word if name in CHOICES else draft.number)(name)
    places, distinct = pd.factorize(names.each(text_of))
    shapes = names.each(lambda name: word(name, "slab"))
    slab = draft.words["slab"]
    shaped = np.isin(shapes, ("trapezoidal", "reentrant")) & ~slab.astype(bool)
    slab[shaped] = shapes[shaped]
    given = np.array([draft.numbers[size] > 0 for size in SIZES])
    incomplete = ~given.all(axis=0)
    for place in np.unique(places[incomplete]).tolist():
        name = distinct[place]
        rows = incomplete & (places == place)
        if deck := catalogue.find(name):
            _fill(draft, rows, deck)
        elif not _is_no_name(name):
            _unknown(draft, rows & (slab != "solid"), name, header, catalogue)
        elif name:
            slab[rows & ~slab.astype(bool) & ~given.any(axis=0)] = "solid"


def fill_rib_pitch(draft: Draft, names: Cells, catalogue: Catalogue) -> None:
    """Fill each row's rib pitch from its named deck, unless the row gives its own."""
    pitch_mm = draft.number(RIB_PITCH)
    of_deck = names.each(lambda name: catalogue.rib_pitch_mm(text_of(name)) or np.nan).astype(float)
    np.copyto(pitch_mm, of_deck, where=np.isnan(pitch_mm) & (draft.numbers["h_p_mm"] > 0))


def shape_from_names(draft: Draft, cells: Cells, header: str) -> None:
    """Make ``slab`` re-entrant where it is empty and the row names such a profile, such as Bondek."""
    rows = draft.numbers.get("h_p_mm", np.zeros(draft.rows)) > 0
    if not rows.any() or cells.bare_numbers or harmless.OTHER_SUBJECT.search(signs.plain(header)):
        return
    if (rows := rows & cells.where(_names_reentrant)).any():
        rows &= ~draft.word("slab").astype(bool)
        draft.words["slab"][rows] = "reentrant"
        draft.remark(rows, f"re-entrant, as the profile under {header} is")


def _names_reentrant(cell: object) -> bool:
    text = unicodedata.normalize("NFKC", str(cell)).casefold()
    return signs.says(signs.REENTRANT, text) and len(text.split()) <= signs.SHORT_REMARK_WORDS


def _is_no_name(text: str) -> bool:
    no_deck = yes_or_no(text) == "no" or squeezed(text) in ("nodeck", "ohne", "keins", "无")
    return no_deck or (word(text, "slab") in (None, *CHOICES["slab"]) and not is_unknown(text))


def _fill(draft: Draft, rows: Mask, deck: Deck) -> None:
    for name, value in deck.inputs.items():
        given = draft.words[name] if name in CHOICES else draft.numbers[name]
        empty = ~given.astype(bool) if name in CHOICES else ~(draft.numbers[name] > 0)
        unreadable = [row for row, column in draft.faults if column == name]
        empty[unreadable] = False
        if name in SIZE_TOLERANCE:
            for row in np.flatnonzero(rows & ~empty).tolist():
                if cause := deck.contradiction(name, given[row]):
                    draft.faults[row, name] = cause
        given[rows & empty] = value
        if name == "t_mm":
            draft.remark(rows & empty, f"t_mm={value:g} from the deck's name")
    draft.remark(rows, f"sizes of {deck.name} from the catalogue")


def _unknown(draft: Draft, rows: Mask, name: str, header: str, catalogue: Catalogue) -> None:
    t_mm = draft.numbers["t_mm"]
    if gauge := GAUGE.search(name):
        t_mm[rows & ~(t_mm > 0)] = GAUGES_MM.get(int(gauge[1]), np.nan)
    absence = catalogue.absence(name)
    label = "" if header == DECK else f"; if it is no deck, give {map_option(header)}"
    for row in np.flatnonzero(rows).tolist():
        if lacking := [size for size in SIZES if not draft.numbers[size][row] > 0]:
            draft.faults[row, DECK] = (
                f"{absence}: give its {', '.join(lacking)}, or list it in --decks FILE{label}"
            )
