"""Columns that are not read: say so, and refuse where they suggest that a default is wrong."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from surrogate.inputs.decks import GAUGES_MM
from surrogate.inputs.defaults import LIGHTWEIGHT_BELOW_KG_M3, is_default
from surrogate.inputs.design import SOLID, Design
from surrogate.inputs.fields import CHOICES
from surrogate.tables import hints, sayings
from surrogate.tables.cells import are_plain_numbers, each_distinct, is_missing
from surrogate.tables.draft import Draft
from surrogate.tables.grid import text_of, warn
from surrogate.tables.headers import Headers, map_option
from surrogate.tables.hints import Kind
from surrogate.tables.layout import Layout
from surrogate.tables.units import Unit
from surrogate.tables.vague import density_unit, number_in
from surrogate.tables.vocabulary import DECK, STUD_SIZE, Rank, stated_unit

Mask = NDArray[np.bool_]

_HEADERS_GUESSED = 20
_SHORT_REMARK_WORDS = 5
_SHEETS_MM = (0.7, 0.75, 0.8, 0.86, 0.88, 0.9, 1.0, 1.1, 1.13, 1.2, 1.25, 1.5)
_LONG_NUMBER = re.compile(r"[0-9]{4,}")
_ANY_SIGN = re.compile("|".join(f"{kind.phrase.pattern}|^(?:{kind.word.pattern})$" for kind in hints.KINDS))


class _Column(NamedTuple):
    place: int
    header: str
    name: str  # the header as the hints match it
    unit: Unit | None
    is_remark: bool
    is_read: bool  # a deck's name or a stud's size, whose cells may say more than we take from them


class Unread:
    """Watches a table's unread columns, chunk by chunk."""

    def __init__(self, layout: Layout, headers: Headers, settled: Sequence[str]) -> None:
        self._settled = settled
        self._layout = layout
        self._headers = headers
        self._reported: set[str] = set()
        read = [layout.ours[name][0] for name in (DECK, STUD_SIZE) if name in layout.ours]
        self._columns = []
        for place in (*layout.unread, *read):
            header = layout.header[place] or layout.names[place]
            name = hints.plain(header)
            is_remark = bool(hints.REMARK.fullmatch(name))
            self._columns.append(_Column(place, header, name, stated_unit(header), is_remark, place in read))

    def review(
        self, cells: Sequence[Sequence[Any]], frame: pd.DataFrame, design: Design, draft: Draft
    ) -> None:
        """Add the faults and the remarks of these rows to ``draft``, and warn of each column once."""
        self._deck_without_sizes(frame, design, draft)
        filled = [column for column in self._columns if not all(map(is_missing, cells[column.place]))]
        if not filled:
            return
        taken = {
            kind: rows & (kind.column not in self._settled) for kind, rows in _defaults_taken(design).items()
        }
        named = []
        for column in filled:
            doubted = _judge(column, cells[column.place], taken, draft)
            if doubted or not (column.is_remark or column.is_read):
                named.append(column)
        self._deck_in_numbers(filled, cells, taken[hints.DECK], draft)
        if not named:
            return
        draft.remark(True, f"not read: {', '.join(column.header[:60] for column in named)}")
        for kinds, rows in _by_pattern(taken):
            draft.remark(rows, "assumed: " + ", ".join(kind.assumed for kind in kinds))
        self._report(named, list(frame.columns), [kind for kind, rows in taken.items() if rows.any()])

    def guesses(self, present: Sequence[str], headers: Sequence[str] | None = None) -> list[str]:
        """Advice on those of ``headers``, or of all unread ones, that look like an input that is not present."""
        headers = headers or [column.header for column in self._columns if not column.is_read]
        alike = {header: self._headers.resemblance(header, present) for header in headers[:_HEADERS_GUESSED]}
        return [
            f"if {header!r} is {ours}, give {map_option(header, ours)}"
            for header, ours in alike.items()
            if ours
        ]

    def _report(self, columns: Sequence[_Column], present: Sequence[str], assumed: Sequence[Kind]) -> None:
        new = [
            c.header for c in columns if c.header not in self._reported and c.place not in self._layout.rivals
        ]
        if not new:
            return
        self._reported.update(new)
        quoted = ", ".join(map(repr, new))
        unused = f"the column {quoted} is not used" if len(new) == 1 else f"the columns {quoted} are not used"
        defaults = ", ".join([*(kind.assumed for kind in assumed), "the default of any input not given"])
        general = f"{map_option(new[0], 'OURS')} reads a column, and {map_option(new[0])} passes it over"
        warn("; ".join([unused, f"assumed: {defaults}", *(self.guesses(present, new) or [general])]))

    def _deck_in_numbers(
        self, columns: Sequence[_Column], cells: Sequence[Sequence[Any]], solid: Mask, draft: Draft
    ) -> None:
        """A sheet's thickness beside a rib's height or width is a deck, whatever the headers' language."""
        if not solid.any():
            return
        lengths = {
            column: _lengths_mm(cells[column.place], column.unit)
            for column in columns
            if _may_be_deck_size(column, cells[column.place])
        }
        ribs = sum(((values >= 35) & (values <= 250) for values in lengths.values()), np.zeros(len(solid)))
        for column, values in lengths.items():
            sheet = np.isclose(values[:, None], [*_SHEETS_MM, *GAUGES_MM.values()], atol=0.006).any(axis=1)
            # Without a unit, 0.9 may be any ratio, so it takes both of the rib's sizes.
            for row in np.flatnonzero(solid & sheet & (ribs >= (1 if column.unit else 2))).tolist():
                cause = _cause(hints.DECK, text_of(cells[column.place][row]), column.header, "t_mm")
                draft.faults.setdefault((row, column.header), cause)

    def _deck_without_sizes(self, frame: pd.DataFrame, design: Design, draft: Draft) -> None:
        """Columns that were read may speak of a deck too, in a table that has nowhere to give one."""
        if {"slab", "h_p_mm", DECK} & {*frame.columns, *self._layout.ours}:
            return
        others = [column.header for column in self._columns if not (column.is_remark or column.is_read)]
        for name in ("ribs", "welding", "n_r"):
            if name not in self._layout.ours or self._layout.ours[name][1].rank == Rank.MAPPED:
                continue
            header = self._layout.theirs(name)
            if header == name or (name == "n_r" and not hints.DECK.topic.search(hints.plain(header))):
                continue
            rows = frame[name].notna().to_numpy() & (design.slab == SOLID)
            doubt = "speaks of a deck, but the table has no deck sizes"
            if name == "ribs" or others:
                cause = f"{doubt}; give h_p_mm, b_0_mm and t_mm, or a deck, or else --slab solid"
                cause += (
                    f"; if {others[0]!r} is the deck, give {map_option(others[0], DECK)}" if others else ""
                )
                draft.faults.update({(row, name): cause for row in np.flatnonzero(rows).tolist()})
                continue
            draft.remark(rows, f"a solid slab is assumed, though {header} speaks of a deck")
            if rows.any() and header not in self._reported:
                self._reported.add(header)
                warn(f"the column {header!r} {doubt}, so a solid slab is assumed; --slab solid confirms it")


def _defaults_taken(design: Design) -> dict[Kind, Mask]:
    defaults = design.defaults
    return {
        hints.DECK: is_default(defaults, "slab") & (design.slab == SOLID),
        hints.STUDS: is_default(defaults, "n_r"),
        hints.LIGHTWEIGHT: is_default(defaults, "concrete_type") & is_default(defaults, "density_kg_m3"),
        hints.RIBS: is_default(defaults, "ribs"),
        hints.HOLES: is_default(defaults, "welding"),
    }


def _by_pattern(taken: dict[Kind, Mask]) -> list[tuple[list[Kind], Mask]]:
    """Each set of defaults that some rows take, with those rows."""
    pattern = np.zeros(len(taken[hints.DECK]), dtype=int)
    for rows in taken.values():
        pattern = 2 * pattern + rows
    codes, first_rows = np.unique(pattern, return_index=True)
    return [
        ([kind for kind, rows in taken.items() if rows[first]], pattern == code)
        for code, first in zip(codes, first_rows, strict=True)
        if code
    ]


def _judge(column: _Column, cells: Sequence[Any], taken: dict[Kind, Mask], draft: Draft) -> bool:
    """Refuse the rows whose cell speaks against a default. True if a remark only might."""
    kinds = [
        kind for kind, rows in taken.items() if rows.any() and not (column.is_read and kind is hints.DECK)
    ]
    topics = [kind for kind in kinds if _is_about(kind, column)]
    if not topics and (not kinds or hints.OTHER_SUBJECT.search(column.name) or are_plain_numbers(cells)):
        return False
    places, distinct = pd.factorize(np.array(cells, dtype=object), use_na_sentinel=False)
    texts = {
        place: text
        for place in (range(len(distinct)) if topics else _with_signs(distinct))
        if not (pd.isna(distinct[place]) or is_missing(text := text_of(distinct[place])))
    }
    # A number of studs that is ever above four is that of a beam or a specimen.
    few = hints.STUDS in topics and all((number_in(text, None, None) or 0) <= 4 for text in texts.values())
    doubted = False
    for kind in kinds:
        against = [
            place for place, text in texts.items() if _speaks_against(kind, column, text, kind in topics, few)
        ]
        for row in np.flatnonzero(np.isin(places, against) & taken[kind]).tolist():
            text = texts[places[row]]
            if column.is_remark and len(text.split()) > _SHORT_REMARK_WORDS:
                doubted = True  # prose may be about anything
            elif column.is_read:
                cause = (
                    f"{text[:40]!r} suggests {kind.otherwise}; give that as {kind.column}, in its own column"
                )
                draft.faults.setdefault((row, column.header), cause)
            else:
                cause = _cause(kind, text, column.header, _likely_column(kind, column, text))
                draft.faults.setdefault((row, column.header), cause)
    return doubted


def _with_signs(distinct: Iterable[Any]) -> list[int]:
    """The places of the cells that hold any hint. Those that differ only in a long number are judged once."""
    return [
        place
        for place, cell in enumerate(distinct)
        if isinstance(cell, str)
        and not cell.replace(".", "").isdigit()
        and _has_sign(_LONG_NUMBER.sub("0000", cell))
    ]


@lru_cache(10_000)
def _has_sign(text: str) -> bool:
    return bool(_ANY_SIGN.search(hints.plain(text)))


def _is_about(kind: Kind, column: _Column) -> bool:
    if column.is_read or (column.unit and column.unit.dimension in ("force", "line load")):
        return False
    also = {hints.STUDS: hints.STUD_COUNT, hints.LIGHTWEIGHT: hints.DENSITY}.get(kind)
    patterns = filter(None, (kind.topic, hints.DEFAULT_AS_QUESTION[kind.column], also))
    return any(pattern.search(column.name) for pattern in patterns)


def _speaks_against(kind: Kind, column: _Column, cell: str, on_topic: bool, few: bool) -> bool:
    text = hints.plain(cell)
    if kind.word.fullmatch(text):
        return True
    if (phrase := kind.phrase.search(text)) and not hints.NEGATION.search(text[: phrase.start()]):
        return True
    if not on_topic:
        return False
    if hints.DEFAULT_AS_QUESTION[kind.column].search(column.name):
        return bool(hints.NO.fullmatch(text))
    if kind.topic.search(column.name):
        return not kind.agrees.fullmatch(text)
    if kind is hints.STUDS:
        return few and (number_in(cell, None, None) or 0) > 1
    unit = column.unit if column.unit and column.unit.dimension == "density" else density_unit(cell)
    return unit is not None and 1100 <= (number_in(cell, "density", unit) or 0) < LIGHTWEIGHT_BELOW_KG_M3


def _likely_column(kind: Kind, column: _Column, cell: str) -> str:
    """What to read a column as, so as to settle the doubt that its cell raises."""
    if number_in(cell, "density" if kind is hints.LIGHTWEIGHT else "length", column.unit) is None:
        return kind.column
    if kind is hints.LIGHTWEIGHT and density_unit(cell):
        return "density_kg_m3"
    if kind is not hints.DECK:
        return kind.column
    sizes = {"n_r": hints.STUDS.topic, "t_mm": hints.THICKNESS, "b_0_mm": hints.WIDTH, "h_p_mm": hints.HEIGHT}
    return next((name for name, words in sizes.items() if words.search(column.name)), "h_p_mm")


def _cause(kind: Kind, cell: str, header: str, ours: str) -> str:
    readable = True
    if ours in CHOICES:
        readable = sayings.word(cell, ours, header) in CHOICES[ours]
    elif ours == "n_r":
        readable = sayings.number(cell, ours) is not None or number_in(cell, None, None) is not None
    remedy = (
        f"{map_option(header, ours)} to read it"
        if readable
        else f"a column {ours} or --{ours.replace('_', '-')} to say so"
    )
    return (
        f"is not read, but {cell[:40]!r} suggests {kind.otherwise}, where the default is {kind.assumed}; "
        f"give {remedy}, or {map_option(header)} if the default is right"
    )


def _may_be_deck_size(column: _Column, cells: Sequence[Any]) -> bool:
    if column.is_read or hints.OTHER_MEASURE.search(column.name):
        return False
    if column.unit and column.unit.dimension != "length":
        return False
    return any(text_of(cell)[:1].isdigit() for cell in cells[:1000])


def _lengths_mm(cells: Sequence[Any], unit: Unit | None) -> NDArray[np.float64]:
    try:
        numbers = np.array(cells, dtype=float)
    except (TypeError, ValueError, OverflowError):
        numbers = each_distinct(cells, _bare_number).astype(float)
    return numbers * (unit.factor if unit else 1)


def _bare_number(cell: Any) -> float:
    try:
        return float(str(cell).replace(",", "."))
    except ValueError:
        return np.nan
