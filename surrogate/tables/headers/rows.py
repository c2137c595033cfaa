"""Which rows are data. The others are comments, repeats of the head, headings of groups, and totals."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from surrogate.notation.column import Cells, is_blank, text_of
from surrogate.notation.numbers import is_error
from surrogate.tables.formats.grid import Grid, Plain, Row, listed, warn
from surrogate.tables.headers.head import Head
from surrogate.tables.headers.vocabulary import LABELS, STUD_SIZE

# How a stud's size starts, as a floor's name does not: 19, Ø19, SD 22x125, C30/37.
_SIZE = re.compile(r"(?!\d+(st|nd|rd|th)\b|L(vl)? ?\d$)\W*[^\W\d]{0,3}\W*[0-9¼½¾⅝⅞]")
_MARK = re.compile(r"(?i)(?!L\d|Lvl)[^\W\d]{1,3}[-_ .]?\d+\w?")
_MEAN = re.compile(r"(?i)(mean|average|avg|mittel(wert)?|平均值?)\W*")
# These two start a row that is no connection, even if it has a stud's sizes.
_STATISTIC = re.compile(r"(?i)(mean|average|avg|mittelwert|moyenne)\b.*|(max|min)(imum)?\W*|median")
_SUM = re.compile(r"(?i)((.* |sub-?)?totals?|sum|\w*summe|gesamt|[合总小]计)\W*")
_FLAG = re.compile("(?i)#|total|sum|gesamt|计")  # in a row's first two cells, it calls for a closer look
_TOTAL = re.compile(
    r"(?i)\b(sub)?totals?\b|summe|gesamt|[合总小]计|: ?\d+$|^=(sum|subtotal)\(|^(prepared|checked|approved)\b.*:"
    r"|^(sum|count|s\.?d|st\w*\.? ?dev\w*|c\.?o\.?v|coefficient of variation|characteristic( value)?)\W*$"
)


class Batch(NamedTuple):
    """Consecutive rows of data, by column."""

    lines: Sequence[int]
    columns: list[Cells]
    ragged: dict[int, str]  # why a row's cells are out of step with the header, by its place
    headings: Cells  # of the group that each row is in


class DataRows:
    """Picks a table's rows of data. ``ours`` gives the place of each of our columns."""

    def __init__(self, grid: Grid, head: Head, ours: Mapping[str, int], sample: Sequence[Row]) -> None:
        self._grid = grid
        self._width = len(head.header)
        self._head = [[text for text in map(text_of, cells) if text] for cells in head.rows]
        self._ours = {place for name, place in ours.items() if name not in LABELS}
        # Every connection has a value under these, so a row without one is a fault or is no connection.
        self._keys = [ours[name] for name in ("d_mm", STUD_SIZE, "h_sc_mm") if name in ours]
        self._keys = self._keys or [place for name, place in ours.items() if name == "f_c_mpa"]
        # The mean of some tests has a stud's sizes too, and so may a header such as d1.
        self._tests = "q_m_kn" in ours
        self._examines_all = self._tests or not self._keys or any(map(self._has_stud, head.rows))
        self._label_shapes = {_label_shape(cells) for _, cells in sample if self._has_stud(cells)}
        self._first_label = next((text_of(c) for _, cells in sample for c in cells if not is_blank(c)), "")
        self._heading = ""
        self._passed_over: list[str] = []

    def of(self, rows: Iterable[Row]) -> Iterator[Row]:
        for line, cells in rows:
            has_stud = self._has_stud(cells)
            is_flagged = any(isinstance(cell, str) and _FLAG.search(cell) for cell in cells[:2])
            if not self._grid.place or (has_stud and not is_flagged and not self._examines_all):
                yield line, cells
                continue
            texts = [text for text in map(text_of, cells) if text]
            # "#3" may be a specimen's name, in a row that holds numbers.
            is_comment = text_of(cells[0])[:1] == "#" and not any(text[0].isdigit() for text in texts[1:])
            if not texts or texts in self._head or (is_comment and not is_error(texts[0].rstrip("#"))):
                continue
            is_total = self._is_total(texts, has_stud)
            if is_total or (not has_stud and self._is_heading(cells, texts)):
                self._heading = self._heading if is_total else " ".join(texts)
                self._passed_over.append(f"{self._grid.place} {line} ({texts[0][:30]!r})")
            else:
                yield line, cells

    def _has_stud(self, cells: Sequence[object]) -> bool:
        return not self._keys or any(
            place < len(cells) and _SIZE.match(str(cells[place])) for place in self._keys
        )

    def _is_total(self, texts: list[str], has_stud: bool) -> bool:
        if not has_stud:
            return any(
                _TOTAL.search(text) or _STATISTIC.fullmatch(text) or _MEAN.fullmatch(text) for text in texts
            )
        label = _STATISTIC if self._tests and not _SUM.fullmatch(texts[0]) else _SUM
        is_summary = label.fullmatch(texts[0]) and not label.fullmatch(self._first_label)
        return bool(is_summary) or (self._tests and any(map(_MEAN.fullmatch, texts)))

    def _is_heading(self, cells: Sequence[object], texts: list[str]) -> bool:
        """Whether a row heads a group: it has nothing under our columns, and starts with no mark such as B7."""
        filled = [place for place, cell in enumerate(cells) if text_of(cell).strip("-–—")]
        if self._ours & set(filled) - {0} or self._width < 3 or any(map(is_error, texts)):
            return False
        return not (_MARK.fullmatch(texts[0]) or _label_shape(cells) in self._label_shapes)

    def batches(self, first: Sequence[Row], count: int, constants: Sequence[object]) -> Iterator[Batch]:
        """The data from the rows ``first`` on, about ``count`` at a time, with a column for each of ``constants``."""
        rows = chain(first, self._grid.rows)
        blocks: Iterable[Plain | Iterable[Row]] = (chain([row], islice(rows, count - 1)) for row in rows)
        for block in self._grid.blocks(first[0][0], count) if self._grid.blocks and first else blocks:
            if isinstance(block, Plain) and self._is_all_data(block):
                headings = Cells([self._heading] * len(block.lines) if self._heading else [])
                batch = Batch(block.lines, block.columns, {}, headings)
            else:
                batch = self._by_column(block.rows() if isinstance(block, Plain) else block)
            if batch.lines:
                batch.columns.extend(_repeated(value, len(batch.lines)) for value in constants)
                yield batch
        if self._passed_over:
            warn(f"passed over, as headings or totals: {listed(self._passed_over)}")

    def _is_all_data(self, block: Plain) -> bool:
        if not self._grid.place:
            return True
        if self._examines_all or any(column.holds(_FLAG.pattern) for column in block.columns[:2]):
            return False
        key = block.columns[self._keys[0]]
        if key.bare_numbers:
            return not np.isnan(key.bare_numbers[0]).any()
        return bool(key.where(lambda cell: _SIZE.match(str(cell))).all())

    def _by_column(self, rows: Iterable[Row]) -> Batch:
        width, delimiter = self._width, self._grid.delimiter
        lines, table, headings, short = [], [], [], []
        ragged = {}
        for row, (line, cells) in enumerate(self.of(rows)):
            if len(cells) != width:
                if delimiter and not all(map(is_blank, cells[width:])):
                    ragged[row] = (
                        f"has {len(cells)} cells under {width} headers; is a {delimiter!r} inside a cell?"
                    )
                elif delimiter and len(cells) < width:
                    short.append(line)
                cells = [*cells[:width], *[""] * (width - len(cells))]
            lines.append(line)
            table.append(cells)
            headings.append(self._heading)
        if short:
            warn(f"line {short[0]} has too few cells ({len(short)} such lines); the last are taken as empty")
        return Batch(lines, list(map(Cells, zip(*table, strict=True))), ragged, Cells(headings))


def _repeated(value: object, count: int) -> Cells:
    return Cells(pa.repeat(value, count) if isinstance(value, str) and value.isascii() else [value] * count)


def _label_shape(cells: Sequence[object]) -> tuple[int, str]:
    """Where a row's first cell is, and that cell without its numbers, so that "Beam 1" and "Beam 2" are alike."""
    return next(
        ((p, re.sub(r"[\d.]+", "#", text_of(c))) for p, c in enumerate(cells) if not is_blank(c)), (0, "")
    )
