"""The column ``deck``: a name from the catalogue fills the sizes that its row lacks."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from surrogate.inputs.decks import DECK_INPUTS, GAUGE, GAUGES_MM, SIZE_TOLERANCE, SIZES, Catalogue, Deck
from surrogate.inputs.fields import CHOICES
from surrogate.tables import cells
from surrogate.tables.draft import Draft
from surrogate.tables.grid import text_of
from surrogate.tables.headers import map_option
from surrogate.tables.vocabulary import DECK


def fill_from_names(draft: Draft, names: Sequence[Any], header: str, catalogue: Catalogue) -> None:
    """Fill each row from its deck. In a row that gives all its own sizes, the name is only a label."""
    for name in DECK_INPUTS:
        draft.column(name)
    places, distinct = pd.factorize(cells.each_distinct(names, text_of))
    shapes = cells.each_distinct(names, lambda name: cells.word(name, "slab"))
    slab = draft.columns["slab"]
    shaped = np.isin(shapes, ("trapezoidal", "reentrant")) & ~slab.astype(bool)
    slab[shaped] = shapes[shaped]
    incomplete = ~np.all([draft.columns[size] > 0 for size in SIZES], axis=0)
    for place in np.unique(places[incomplete]).tolist():
        name = distinct[place]
        rows = incomplete & (places == place)
        if deck := catalogue.find(name):
            _fill(draft, rows, deck)
        elif not _is_no_name(name):
            _unknown(draft, rows & (slab != "solid"), name, header, catalogue)
        elif name:
            slab[rows & ~slab.astype(bool) & ~np.any([draft.columns[size] > 0 for size in SIZES], axis=0)] = (
                "solid"
            )


def _is_no_name(text: str) -> bool:
    no_deck = cells.yes_or_no(text) == "no" or cells.squeezed(text) in ("nodeck", "ohne", "keins", "无")
    return no_deck or cells.word(text, "slab") in (None, *CHOICES["slab"])


def _fill(draft: Draft, rows: NDArray[np.bool_], deck: Deck) -> None:
    for name, value in deck.inputs.items():
        given = draft.columns[name]
        empty = ~given.astype(bool) if name in CHOICES else ~(given > 0)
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


def _unknown(draft: Draft, rows: NDArray[np.bool_], name: str, header: str, catalogue: Catalogue) -> None:
    t_mm = draft.columns["t_mm"]
    if gauge := GAUGE.search(name):
        t_mm[rows & ~(t_mm > 0)] = GAUGES_MM.get(int(gauge[1]), np.nan)
    absence = catalogue.absence(name)
    label = "" if header == DECK else f"; if it is no deck, give {map_option(header)}"
    for row in np.flatnonzero(rows).tolist():
        if lacking := [size for size in SIZES if not draft.columns[size][row] > 0]:
            draft.faults[row, DECK] = (
                f"{absence}: give its {', '.join(lacking)}, or list it in --decks FILE{label}"
            )
