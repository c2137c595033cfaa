"""A user's own deck catalogue, which is a table like any other."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from surrogate.errors import InputError, Problem
from surrogate.inputs.checks import limit_cause
from surrogate.inputs.decks import DECK_INPUTS, Catalogue, Deck, name_key
from surrogate.inputs.fields import CHOICES, LIMITS
from surrogate.inputs.words import squeezed
from surrogate.notation.column import text_of
from surrogate.notation.numbers import Numbers
from surrogate.tables.cells.convert import convert
from surrogate.tables.formats.files import naming, open_grid
from surrogate.tables.formats.grid import too_large, warn
from surrogate.tables.headers.layout import plan
from surrogate.tables.headers.matching import Headers
from surrogate.tables.headers.vocabulary import DECK, RIB_PITCH, OwnColumn
from surrogate.tables.options import Decks, ReadOptions

_MAX_CELLS = 1_000_000
_COLUMNS = (*DECK_INPUTS, RIB_PITCH)
_PITCH = OwnColumn(RIB_PITCH, "pitch troughpitch ribspacing ribcentres")
_NAME_HEADERS = ("name", "profile", "profil", "decktype", "type", "bezeichnung", "型号")


def catalogue_of(decks: Decks, decimal: str | None = None) -> Catalogue:
    """The bundled decks, with those of a file or of a mapping from each name to its inputs."""
    if decks is None:
        return Catalogue()
    if isinstance(decks, Mapping):
        return _checked([Deck(name, inputs) for name, inputs in decks.items()], "decks")
    path = Path(decks)
    with naming(path):
        own = _read(path, decimal)
    return _checked(own, path.name)


def _read(path: Path, decimal: str | None) -> list[Deck]:
    with open_grid(path, Headers({}, tests=False).score, None, None) as grid:
        named = next((text for text in grid.header if squeezed(text) == DECK), None)
        named = named or next((text for text in grid.header if squeezed(text) in _NAME_HEADERS), None)
        headers = Headers({named: DECK} if named else {}, tests=False, own=[_PITCH])
        layout, batches = plan(grid, headers, ReadOptions(), Catalogue(), _MAX_CELLS)
        rows, more = next(batches, None), next(batches, None)
    if more:
        raise too_large("the number of cells in a deck catalogue", f"{_MAX_CELLS:,}")
    if DECK not in layout.ours or not rows:
        raise InputError("a deck catalogue has a row for each deck, under deck, h_p_mm, b_0_mm and t_mm")
    names = rows.columns[layout.ours[DECK][0]].values
    unused = [layout.header[place] for place in layout.unread]
    unused += [layout.theirs(column) for column in layout.ours if column not in (*_COLUMNS, DECK)]
    if unused:
        warn(f"{path.name}: not used, since a deck gives only {', '.join(_COLUMNS)}: {', '.join(unused)}")
    ours = {name: found for name, found in layout.ours.items() if name in _COLUMNS}
    sizes = layout._replace(ours=ours, unread=[layout.ours[DECK][0]])
    draft = convert(sizes, rows.columns, Numbers(decimal, grid.delimiter), specified=False)
    faults = draft.faults | {(row, ""): cause for row, cause in rows.ragged.items()}
    if faults:
        raise InputError(
            Problem(row + 1, layout.theirs(column) or None, f"{cause} (in {path.name})")
            for (row, column), cause in sorted(faults.items())
        )
    records = pd.DataFrame({**draft.numbers, **draft.words}).filter(_COLUMNS).to_dict("records")
    return [
        Deck(text_of(name), {str(key): value for key, value in record.items() if pd.notna(value)}, path.name)
        for name, record in zip(names, records, strict=True)
    ]


def _checked(decks: list[Deck], source: str) -> Catalogue:
    problems = []
    seen = set()
    for row, deck in enumerate(decks, 1):
        causes = {name: "is required" for name in ("h_p_mm", "b_0_mm") if name not in deck.inputs}
        causes |= {name: cause for name, value in deck.inputs.items() if (cause := _fault(name, value))}
        if not deck.name or name_key(deck.name) in seen:
            causes[DECK] = f"{deck.name!r} is listed twice" if deck.name else "is required"
        seen.add(name_key(deck.name))
        problems += [Problem(row, name, f"{cause} (in {source})") for name, cause in causes.items()]
    if problems:
        raise InputError(problems)
    sizes = [deck._replace(inputs={k: v for k, v in deck.inputs.items() if k != RIB_PITCH}) for deck in decks]
    return Catalogue(sizes, {deck.name: float(deck.inputs.get(RIB_PITCH, 0)) for deck in decks})


def _fault(name: str, value: float | str) -> str | None:
    if name not in _COLUMNS:
        return f"is none of {', '.join(_COLUMNS)}"
    if name in CHOICES:
        return None if value in CHOICES[name] else f"{value!r} is not one of {', '.join(CHOICES[name])}"
    if not isinstance(value, int | float):
        return f"{value!r} is not a number"
    if name == RIB_PITCH:
        return None  # only a beam reads it, and checks it
    low, high = LIMITS[name]
    return None if low <= value <= high else limit_cause(name, value)
