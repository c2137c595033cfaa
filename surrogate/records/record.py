"""Reading a data logger's file: the readings of its load and its slip gauges, in kN and mm."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from surrogate.errors import InputError, Problem
from surrogate.notation.column import Cells, text_of
from surrogate.notation.numbers import Numbers
from surrogate.records.blocks import Block, blocks, is_summary
from surrogate.records.channel import Channel, is_per_stud, specimen_channel
from surrogate.records.choice import Choice, choose, same_channels
from surrogate.records.lines import NOT_AVAILABLE, Lines, is_number, open_lines
from surrogate.records.specimens import Curve, Title, one_after_another, side_by_side, title_of
from surrogate.tables.formats.files import naming
from surrogate.tables.formats.grid import listed, warn

_PROBLEMS_KEPT = 1000


class Record(NamedTuple):
    """Readings in the order that they were logged; NaN where one is missing.

    ``agreement_needed`` is the least travel of a gauge over the most, at the peak load, for all of them to be
    believed to measure slip. ``passed_over`` lists the other channels of force or length.
    """

    load_kn: NDArray[np.float64]
    gauges_mm: dict[str, NDArray[np.float64]]
    load_headers: list[str]
    agreement_needed: float = 0.0
    passed_over: Sequence[str] = ()
    notes: Sequence[str] = ()
    is_timed: bool = False  # the file has a channel of time, so its order is that of the test
    name: str = ""  # of the specimen, in a file that holds several

    @property
    def per_stud(self) -> bool:
        return all(map(is_per_stud, self.load_headers))

    @property
    def channels_used(self) -> str:
        used = f"load from {' + '.join(self.load_headers)}; slip from {', '.join(self.gauges_mm)}"
        return f"{used}; not used: {', '.join(self.passed_over)}" if self.passed_over else used


def read_records(
    path: Path,
    load_columns: Sequence[str] = (),
    slip_columns: Sequence[str] = (),
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> list[Record]:
    """Read each test in a logger's text file, a workbook, Parquet or JSON.

    ``load_columns`` and ``slip_columns`` hold headers, or numbers of columns from 1. Where they are empty,
    the channels are found by their names and units. Several loads are added.
    """
    wanted = [*load_columns, *slip_columns]
    with naming(path), open_lines(path, sheet, encoding) as lines:
        pieces = _sheets(path, lines, wanted) if len(lines.sheets) > 1 else blocks(lines, wanted)
        first = next(pieces)
        numbers = Numbers(decimal, lines.delimiter)
        readers = [
            _Reader(
                curve, first, choose(curve.channels, load_columns, slip_columns), lines, numbers, path.name
            )
            for curve in side_by_side(first, wanted)
        ]
        for block in chain([first], pieces):
            for reader in readers:
                reader.add(block)
            if sum(len(reader.problems) for reader in readers) >= _PROBLEMS_KEPT:
                break
        if problems := [problem for reader in readers for problem in reader.problems]:
            raise InputError(problems[:_PROBLEMS_KEPT])
    records = [record for reader in readers for record in reader.records()]
    names = [record.name for record in records]
    if len(records) == 1:
        return [records[0]._replace(name="")]
    if len(set(names)) < len(names) or not all(names):
        return [record._replace(name=str(number)) for number, record in enumerate(records, 1)]
    return records


def _sheets(path: Path, lines: Lines, wanted: Sequence[str]) -> Iterator[Block]:
    """The readings of the first sheet that is no summary, and of those with its channels, each under its name."""
    found = {lines.sheets[0]: list(blocks(lines, wanted))}
    for sheet in lines.sheets[1:]:
        with suppress(InputError), open_lines(path, sheet, None) as other:
            found[sheet] = list(blocks(other, wanted))
    names = {sheet: [channel.bare_name for channel in pieces[0].channels] for sheet, pieces in found.items()}
    main = min(found, key=lambda sheet: is_summary(names[sheet], sum(len(b.rows) for b in found[sheet])))
    if others := [repr(sheet) for sheet in lines.sheets if names.get(sheet) != names[main]]:
        warn(f"the sheets with other columns were not read: {listed(others)}; --sheet chooses one")
    for sheet, (first, *rest) in found.items():
        if names[sheet] == names[main]:
            yield from (first._replace(head=[*first.head, [sheet]]), *rest)


def _load_header(channel: Channel) -> str:
    name = channel.name or str(channel)
    return (
        f"{name} ({channel.unit_text})" if is_per_stud(channel.unit_text) and not is_per_stud(name) else name
    )


def _may_matter(channel: Channel, block: Block) -> bool:
    if channel.unit_text:
        return channel.unit is not None and channel.unit.dimension in ("force", "length")
    return any(is_number(cells[channel.place]) for _, cells in block.rows[:5] if channel.place < len(cells))


class _Reader:
    """Turns one curve's channels into numbers, block by block, and gathers the cells that it cannot read."""

    def __init__(
        self, curve: Curve, first: Block, choice: Choice, lines: Lines, numbers: Numbers, file_name: str
    ) -> None:
        self._curve = curve
        self._first = first
        self._choice = choice
        self._lines = lines
        self._numbers = numbers
        self._file_name = file_name
        self._rows_read = 0
        self._parts: list[NDArray[np.float64]] = []
        self._titles: dict[int, Title] = {}
        self._labels: list[str] = []
        self._notes = list(choice.notes)
        self.problems: list[Problem] = []

    def add(self, block: Block) -> None:
        loads = same_channels(self._choice.loads, self._first.channels, block.channels, "force")
        gauges = same_channels(self._choice.gauges, self._first.channels, block.channels, "length")
        if all(loads) and any(gauges):
            if block.head:
                self._titles[self._rows_read] = title_of(block)
            if label := specimen_channel(block.channels):
                self._labels += [
                    text_of(row[label.place]) if label.place < len(row) else "" for _, row in block.rows
                ]
            self._parts.append(self._readings(block, loads, gauges))
        elif block.rows:
            where = f"{self._lines.place} {block.rows[0][0]}"
            self._notes.append(
                f"{len(block.rows)} readings from {where} are of other channels, and were left out"
            )

    def records(self) -> Iterator[Record]:
        choice, channels = self._choice, self._curve.channels
        readings = np.concatenate(self._parts, axis=1)
        if self._curve.name:  # a shorter curve ends in empty cells
            readings = readings[:, : np.flatnonzero(~np.isnan(readings).all(axis=0)).max(initial=0) + 1]
        labels = np.array(self._labels, dtype=object) if len(self._labels) == readings.shape[1] else None
        unused = [
            c for c in channels if c not in choice.loads + choice.gauges and _may_matter(c, self._first)
        ]
        is_timed = any(channel.is_time for channel in channels)
        for rows, name in one_after_another(readings[0], readings[1:], self._titles, labels, is_timed):
            yield Record(
                readings[0, rows],
                dict(zip(map(str, choice.gauges), readings[1:, rows], strict=True)),
                [_load_header(channel) for channel in choice.loads],
                choice.agreement_needed,
                [channel.name or str(channel) for channel in unused],
                self._notes,
                is_timed=is_timed,
                name=self._curve.name or name,
            )

    def _readings(
        self, block: Block, loads: Sequence[Channel | None], gauges: Sequence[Channel | None]
    ) -> NDArray[np.float64]:
        """The total load, then each gauge, by reading."""
        width = len(block.channels)
        table = [cells if len(cells) == width else [*cells, *[""] * width][:width] for _, cells in block.rows]
        columns = list(map(Cells, list(zip(*table, strict=True)) or [()] * width))
        self._numbers.learn_mark(columns)
        faults: list[tuple[int, str | None, str]] = []
        for row, (_, cells) in enumerate(block.rows):
            if len(cells) > width and self._lines.delimiter and any(map(is_number, cells[width:])):
                cause = f"has {len(cells)} cells under {width} headers; is a {self._lines.delimiter!r} inside a cell?"
                faults.append((row, None, cause))

        def values(channel: Channel | None, dimension: str) -> NDArray[np.float64]:
            if channel is None:
                return np.full(len(table), np.nan)
            found, causes = self._numbers.column(columns[channel.place], dimension, channel.unit)
            gaps = {row for row in causes if table[row][channel.place] == NOT_AVAILABLE}
            if gaps:
                self._notes.append(f"{len(gaps)} readings of {channel} are {NOT_AVAILABLE}")
            faults.extend((row, channel.name, cause) for row, cause in causes.items() if row not in gaps)
            return found

        load_kn = np.sum([values(channel, "force") for channel in loads], axis=0)
        gauges_mm = [values(channel, "length") for channel in gauges]
        for row, column, cause in sorted(faults, key=lambda fault: fault[0]):
            where = f"{self._lines.place} {block.rows[row][0]} of" if self._lines.place else "in"
            self.problems.append(
                Problem(self._rows_read + row + 1, column, f"{cause} ({where} {self._file_name})")
            )
        self._rows_read += len(table)
        return np.array([load_kn, *gauges_mm])
