"""Warn of each column that is not read, and refuse the rows in which one shows a deck or another kind of stud."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from surrogate.inputs.decks import GAUGES_MM
from surrogate.inputs.defaults import is_default
from surrogate.inputs.design import SOLID, Designs
from surrogate.notation import harmless, signs
from surrogate.notation.column import Cells, Mask, text_of
from surrogate.notation.numbers import Numbers, is_missing
from surrogate.notation.signs import Kind
from surrogate.tables.cells.draft import Draft
from surrogate.tables.formats.grid import warn
from surrogate.tables.guards.defaults import UnreadColumn, judge, objection
from surrogate.tables.headers.layout import Layout
from surrogate.tables.headers.matching import map_option
from surrogate.tables.headers.rows import Batch
from surrogate.tables.headers.vocabulary import DECK, STUD_SIZE, Rank, stated_unit
from surrogate.tables.options import ReadOptions

_HEADERS_GUESSED = 20
_HEADINGS = UnreadColumn(-1, "heading above", "", None, is_read=True)
_SHEETS_MM = (0.7, 0.75, 0.8, 0.86, 0.88, 0.9, 1.0, 1.1, 1.13, 1.2, 1.25, 1.5)


class Unread:
    """Checks a table's unread columns in each chunk, and warns of each only once."""

    def __init__(self, layout: Layout, title: str, options: ReadOptions) -> None:
        self._settled = options.settled
        self._layout = layout
        self._title = signs.plain(title)
        self._reported: set[str] = set()
        read = [layout.ours[name][0] for name in (DECK, STUD_SIZE) if name in layout.ours]
        self._columns = []
        for place in (*layout.unread, *read):
            name, unit = signs.plain(layout.header[place]), stated_unit(layout.header[place])
            self._columns.append(
                UnreadColumn(place, layout.labels[place], name, unit, place in read, options.allows_marks)
            )

    def review(self, batch: Batch, frame: pd.DataFrame, design: Designs, draft: Draft) -> None:
        """Add the faults and the remarks of these rows to ``draft``, and warn of each column once."""
        self._deck_without_sizes(frame, design, draft)
        taken = _defaults_taken(design)
        taken |= {kind: np.zeros(len(frame), dtype=bool) for kind in taken if kind.column in self._settled}
        for kind, rows in taken.items():
            if rows.all() and signs.says(kind.phrase, self._title):
                remark = f"{kind.assumed} is assumed, though the title suggests {kind.otherwise}"
                self._doubt(draft, rows, remark)
        cells = [*batch.columns, batch.headings]
        filled = [
            c for c in (*self._columns, _HEADINGS) if not all(map(is_missing, cells[c.place].distinct[1]))
        ]
        named = []
        for column in filled:
            doubted = judge(column, cells[column.place], taken, draft)
            if doubted or not (column.is_read or signs.REMARK.fullmatch(column.name)):
                named.append(column)
        self._deck_in_numbers(filled, cells, taken[signs.DECK], draft)
        if not named:
            return
        draft.remark(True, f"not read: {', '.join(column.header[:60] for column in named)}")
        for kinds, rows in _by_pattern(taken):
            draft.remark(rows, "assumed: " + ", ".join(kind.assumed for kind in kinds))
        self._report(named, list(frame.columns), [kind for kind, rows in taken.items() if rows.any()])

    def _doubt(self, draft: Draft, rows: Mask, remark: str, warning: str = "") -> None:
        """Remark on some rows, and warn the first time."""
        draft.remark(rows, remark)
        if rows.any() and remark not in self._reported:
            self._reported.add(remark)
            warn(warning or remark)

    def guesses(self, present: Sequence[str], headers: Sequence[str] | None = None) -> list[str]:
        """Suggest a --map for each unread header that looks like a missing input."""
        headers = headers or [column.header for column in self._columns if not column.is_read]
        alike = {
            header: self._layout.headers.resemblance(header, present) for header in headers[:_HEADERS_GUESSED]
        }
        return [
            f"if {header!r} is {ours}, give {map_option(header, ours)}"
            for header, ours in alike.items()
            if ours
        ]

    def _report(
        self, columns: Sequence[UnreadColumn], present: Sequence[str], assumed: Sequence[Kind]
    ) -> None:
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
        advice = self.guesses(present, new) or [general]
        if signs.DECK in assumed and any(harmless.MARKS_HEADER.fullmatch(c.name) for c in columns):
            advice.insert(0, "if the slab is on a profiled sheet, the resistance is too high: give its sizes")
        warn("; ".join([unused, f"assumed: {defaults}", *advice]))

    def _deck_in_numbers(
        self, columns: Sequence[UnreadColumn], cells: Sequence[Cells], solid: Mask, draft: Draft
    ) -> None:
        """Detect a deck from unread numbers that look like a sheet's thickness beside a rib's height or width."""
        if not solid.any():
            return
        lengths = {
            column: Numbers(None, "").column(cells[column.place], None, column.unit)[0]
            for column in columns
            if _may_be_deck_size(column, cells[column.place])
        }
        ribs = sum(((values >= 35) & (values <= 250) for values in lengths.values()), np.zeros(len(solid)))
        for column, values in lengths.items():
            sheet = np.isclose(values[:, None], [*_SHEETS_MM, *GAUGES_MM.values()], atol=0.006).any(axis=1)
            # Without a unit or a telling header, 0.9 may be any ratio and 1 anything at all.
            is_thickness = bool(signs.THICKNESS.search(column.name))
            sheet &= (ribs >= (1 if column.unit and is_thickness else 2)) & (is_thickness | (values != 1))
            for row in np.flatnonzero(solid & sheet).tolist():
                cause = objection(signs.DECK, text_of(cells[column.place][row]), column, "t_mm")
                draft.faults.setdefault((row, column.header), cause)

    def _deck_without_sizes(self, frame: pd.DataFrame, design: Designs, draft: Draft) -> None:
        """Catch a deck that is implied by columns that were read, in a table with no columns for its sizes."""
        if {"slab", "h_p_mm", DECK} & {*frame.columns, *self._layout.ours}:
            if "ribs" in frame:  # as where a deck is written once for several rows
                solid = _defaults_taken(design)[signs.DECK] & frame["ribs"].notna().to_numpy()
                draft.remark(solid, "a solid slab is assumed, though the row gives its ribs' direction")
            return
        others = [c.header for c in self._columns if not (c.is_read or signs.REMARK.fullmatch(c.name))]
        for name in ("ribs", "welding", "n_r"):
            if name not in self._layout.ours or self._layout.ours[name][1].rank == Rank.MAPPED:
                continue
            header = self._layout.theirs(name)
            names_deck = signs.DECK.topic.search(signs.plain(header))
            if header == name or (name == "n_r" and not names_deck):
                continue
            rows = frame[name].notna().to_numpy() & (design.slab == SOLID)
            doubt = "speaks of a deck, but the table has no deck sizes"
            if (name == "ribs" and names_deck) or others:
                cause = f"{doubt}; give h_p_mm, b_0_mm and t_mm, or a deck, or else --slab solid"
                if others:
                    cause += f"; if {others[0]!r} is the deck, give {map_option(others[0], DECK)}"
                draft.faults.update({(row, name): cause for row in np.flatnonzero(rows).tolist()})
                continue
            warning = f"the column {header!r} {doubt}, so a solid slab is assumed; --slab solid confirms it"
            self._doubt(draft, rows, f"a solid slab is assumed, though {header} speaks of a deck", warning)


def _defaults_taken(design: Designs) -> dict[Kind, Mask]:
    defaults = design.defaults
    return {
        signs.DECK: is_default(defaults, "slab") & (design.slab == SOLID),
        signs.STUDS: is_default(defaults, "n_r"),
        signs.LIGHTWEIGHT: is_default(defaults, "concrete_type") & is_default(defaults, "density_kg_m3"),
        signs.RIBS: is_default(defaults, "ribs"),
        signs.HOLES: is_default(defaults, "welding"),
    }


def _by_pattern(taken: dict[Kind, Mask]) -> list[tuple[list[Kind], Mask]]:
    """Each set of defaults that some rows take, with those rows."""
    pattern = np.packbits(list(taken.values()), axis=0)[0]
    codes, first_rows = np.unique(pattern, return_index=True)
    return [
        ([kind for kind, rows in taken.items() if rows[first]], pattern == code)
        for code, first in zip(codes, first_rows, strict=True)
        if code
    ]


def _may_be_deck_size(column: UnreadColumn, cells: Cells) -> bool:
    if column.is_read or harmless.OTHER_MEASURE.search(column.name):
        return False
    if column.unit and column.unit.dimension != "length":
        return False
    return any(text_of(cell)[:1].isdigit() for cell in cells.distinct[1][:1000])
