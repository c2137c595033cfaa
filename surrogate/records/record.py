"""Reading a data logger's file: the readings of its load and its slip gauges, in kN and mm."""

from collections.abc import Sequence
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from surrogate.errors import InputError, Problem
from surrogate.records.blocks import Block, blocks
from surrogate.records.channel import Channel, is_per_stud
from surrogate.records.choice import choose, same_channels
from surrogate.records.lines import Lines, is_number, open_lines
from surrogate.tables.formats.files import naming
from surrogate.tables.notation.numbers import Numbers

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

    @property
    def per_stud(self) -> bool:
        return all(map(is_per_stud, self.load_headers))

    @property
    def channels_used(self) -> str:
        used = f"load from {' + '.join(self.load_headers)}; slip from {', '.join(self.gauges_mm)}"
        return f"{used}; not used: {', '.join(self.passed_over)}" if self.passed_over else used


def read_record(
    path: Path,
    load_columns: Sequence[str] = (),
    slip_columns: Sequence[str] = (),
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Record:
    """Read a logger's text file, a workbook or JSON.

    ``load_columns`` and ``slip_columns`` hold headers, or numbers of columns from 1. Where they are empty,
    the channels are found by their names and units. Several loads are added.
    """
    with naming(path), open_lines(path, sheet, encoding) as lines:
        pieces = blocks(lines, [*load_columns, *slip_columns])
        first = next(pieces)
        choice = choose(first.channels, load_columns, slip_columns)
        reader = _Reader(lines, Numbers(decimal, lines.delimiter), path.name)
        notes = list(choice.notes)
        parts = []
        for block in chain([first], pieces):
            loads = same_channels(choice.loads, first.channels, block.channels, "force")
            gauges = same_channels(choice.gauges, first.channels, block.channels, "length")
            if all(loads) and any(gauges):
                parts.append(reader.readings(block, loads, gauges))
            elif block.rows:
                where = f"{lines.place} {block.rows[0][0]}"
                notes.append(
                    f"{len(block.rows)} readings from {where} are of other channels, and were left out"
                )
            if len(reader.problems) >= _PROBLEMS_KEPT:
                break
        if reader.problems:
            raise InputError(reader.problems[:_PROBLEMS_KEPT])
    load_kn, *gauges_mm = np.concatenate(parts, axis=1)
    unused = [channel for channel in first.channels if channel not in choice.loads + choice.gauges]
    return Record(
        load_kn,
        {str(channel): values for channel, values in zip(choice.gauges, gauges_mm, strict=True)},
        [_load_header(channel) for channel in choice.loads],
        choice.agreement_needed,
        [channel.name or str(channel) for channel in unused if _may_matter(channel, first)],
        notes,
    )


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
    """Turns blocks into numbers, and gathers the cells that it cannot read."""

    def __init__(self, lines: Lines, numbers: Numbers, file_name: str) -> None:
        self._lines = lines
        self._numbers = numbers
        self._file_name = file_name
        self._rows_read = 0
        self.problems: list[Problem] = []

    def readings(
        self, block: Block, loads: Sequence[Channel | None], gauges: Sequence[Channel | None]
    ) -> NDArray[np.float64]:
        """The total load, then each gauge, by reading."""
        width = len(block.channels)
        table = [cells if len(cells) == width else [*cells, *[""] * width][:width] for _, cells in block.rows]
        columns = list(zip(*table, strict=True)) or [()] * width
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
            faults.extend((row, channel.name, cause) for row, cause in causes.items())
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
