"""A logger's file is one block of readings or many, each under a head that names its channels and their units.

A head is known by where it stands and what it holds, so no maker's format is listed here.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, groupby, islice
from typing import NamedTuple

from surrogate.errors import InputError, Problem
from surrogate.inputs.words import squeezed
from surrogate.notation.column import is_blank, text_of
from surrogate.notation.numbers import is_error
from surrogate.records.channel import (
    Channel,
    Role,
    bracketed_unit,
    is_unit,
    specimen_channel,
    specimen_named,
    unit_in,
    unit_of,
)
from surrogate.records.lines import (
    DENSE_READINGS,
    OPENING_LINES,
    Cells,
    Lines,
    is_number,
    is_numeric,
    is_word,
)
from surrogate.tables.formats.grid import Row, warn

# Fewer rows of numbers than this may be settings, or a summary of results.
_LEAST_RUN = 5
_ROWS_AT_ONCE = 20_000
_UNITS_LABEL = re.compile(
    r"(y|eng\w*)?units?(label)?|(maß|mass)?einheit(en)?|unités?|unidad(es)?|单位|単位|단위"
)
_SUMMARY_LABEL = re.compile(
    r"max|min|mean|av[eg]|peak|st\w*dev|sum|total|mittel|最大|最小|平均", re.IGNORECASE
)
_BAD_NUMBER = re.compile(r"\d[.,]\d|^#|^[-+]?(inf(inity)?|∞)$", re.IGNORECASE)
_MAXIMUM = re.compile("max|最大", re.IGNORECASE)
_SETTING = re.compile(r"=|: ")


class Block(NamedTuple):
    """Readings under one head. A long block comes in several pieces."""

    channels: list[Channel]
    rows: list[Row]
    head: Sequence[Cells] = ()  # the rows above the readings; none in a later piece


def blocks(lines: Lines, wanted: Sequence[str]) -> Iterator[Block]:
    """The file's readings, block by block. ``wanted``, the channels that the user named, helps to find the header."""
    opening = list(islice(lines.rows, OPENING_LINES))
    start, typical = _first_readings(opening)
    head = [cells for _, cells in opening[:start]]
    channels = _channels(head, typical, lines.delimiter, wanted)
    # The first blocks may have been too short to be noticed.
    names = [channel.name for channel in channels]
    repeats = [place for place, cells in enumerate(head) if _names(cells, typical, lines.delimiter) == names]
    if len(repeats) > 1:
        start = repeats[0]
    has_labels = is_word(typical[0])
    if (
        specimen_channel(channels[:1])
        and is_blank(typical[0])
        and start
        and is_numeric(opening[start - 1][1])
    ):
        start -= 1  # a specimen's name may stand in its first row only
    readings: list[Row] = []
    held: list[Row] = []
    for row in chain(opening[start:], lines.rows):
        cells = row[1]
        if not is_numeric(cells) or (is_word(cells[0]) and not has_labels):
            held.append(row)
            continue
        if held and (renamed := _next_channels(held, cells, channels, lines.delimiter, wanted)):
            if readings:
                yield Block(channels, readings, head)
            head = [cells for _, cells in held]
            channels = renamed
            readings = []
        elif held:
            readings += _without_remarks(held, lines.place)
        held = []
        readings.append(row)
        if len(readings) >= _ROWS_AT_ONCE:
            yield Block(channels, readings, head)
            head, readings = [], []
    yield Block(channels, readings + _without_remarks(held, lines.place), head)


def _first_readings(opening: Sequence[Row]) -> tuple[int, Cells]:
    """Where the first long run of numbers starts, and a typical row of it."""
    places = range(len(opening))
    runs = [list(run) for numeric, run in groupby(places, lambda p: is_numeric(opening[p][1])) if numeric]
    if not runs:
        raise InputError("there are no readings: no row holds two numbers")
    long_runs = [run for run in runs if len(run) >= _LEAST_RUN] or [max(runs, key=len)]
    above = [cell for _, cells in opening[: long_runs[0][0]][-2:] for cell in cells]
    has_summary = is_summary(map(text_of, above), len(long_runs[0])) and len(long_runs[-1]) > len(
        long_runs[0]
    )
    run = long_runs[has_summary]
    if not is_word(opening[run[len(run) // 2]][1][0]):
        # Rows such as "Gain, 1, 1" belong to the head.
        run = [place for place in run if not _is_label(opening[place][1][0])]
    start = run[0]
    while start and _is_broken_reading(opening[start - 1][1]):
        start -= 1
    return start, max((opening[place][1] for place in run), key=lambda cells: sum(map(is_number, cells)))


def is_summary(headers: Iterable[str], rows: int) -> bool:
    """Whether rows of numbers are a machine's table of results, such as each specimen's maximum load."""
    return rows < _LEAST_RUN or (rows < DENSE_READINGS and any(map(_MAXIMUM.search, headers)))


def _is_broken_reading(cells: Cells) -> bool:
    """Numbers among gaps or a spreadsheet's errors, which must not pass for a row of the head."""
    return any(map(is_number, cells)) and all(is_error(cell) for cell in cells if is_word(cell))


def _is_label(cell: object) -> bool:
    return is_word(cell) and not _BAD_NUMBER.search(text_of(cell))


def _channels(head: Sequence[Cells], reading: Cells, delimiter: str, wanted: Sequence[str]) -> list[Channel]:
    """Find the channels' names and units in the rows of ``head``, given one typical ``reading``."""
    rows = [_names(cells, reading, delimiter) for cells in head]
    if delimiter == " " and rows and specimen_named(rows[-1]):  # a digitiser's "Line #1" names no channels
        rows = [texts for texts in rows[:-1] if len(texts) == len(reading)]
    numeric = [place for place, cell in enumerate(reading) if is_number(cell)]
    unit_rows = [place for place, texts in enumerate(rows) if _is_units_row(texts)]

    def merit(place: int) -> tuple[int, ...]:
        named = [Channel(p, rows[place][p], "") for p in numeric if p < len(rows[place])]
        named = [channel for channel in named if is_word(channel.name)]
        roles = {channel.role for channel in named} - {Role.UNKNOWN, Role.OTHER}
        spellings = {squeezed(text) for channel in named for text in (channel.name, channel.bare_name)}
        return (
            len(named) > 1,
            sum(squeezed(name) in spellings for name in wanted),
            not all(_SETTING.search(channel.name) for channel in named) or place + 1 in unit_rows,
            len(named),
            (Role.LOAD in roles) + bool(roles - {Role.LOAD}),
            place + 1 in unit_rows,
            place,
        )

    best = max((place for place in range(len(rows)) if place not in unit_rows), key=merit, default=None)
    if best is not None and not merit(best)[0] and best + 1 not in unit_rows:
        best = None  # a title
    names = [] if best is None else rows[best]
    if delimiter == " " and names and len(names) != len(reading):
        raise InputError("the names cannot be matched to the columns; part them with tabs or commas")
    # Units stand below the names, unless a label marks them, as LabVIEW's Y_Unit_Label does.
    below = [rows[place] for place in unit_rows if best is None or place > best]
    labelled = [rows[place] for place in unit_rows if _has_units_label(rows[place])]
    units = next(iter(below + labelled[-1:]), [])
    if _has_units_label(units):
        has_own_column = len(units) > len(reading) and all(units) and len(units) > len(names)
        units = units[1:] if has_own_column else ["", *units[1:]]
    width = max(len(names), len(units)) or len(reading)
    return [_channel(place, _at(names, place), _at(units, place)) for place in range(width)]


def _at(texts: Sequence[str], place: int) -> str:
    return texts[place] if place < len(texts) else ""


def _channel(place: int, name: str, unit_text: str) -> Channel:
    if not squeezed(unit_text) and not is_unit(unit_text):
        return Channel(place, name, unit_in(name))
    own = unit_of(bracketed_unit(name))
    if own and unit_of(unit_text) not in (None, own):
        raise InputError([Problem(None, name, "has another unit in the row of units")])
    return Channel(place, name, unit_text)


def _names(cells: Cells, reading: Cells, delimiter: str) -> list[str]:
    texts = [text_of(cell) for cell in cells]
    texts[0] = texts[0].lstrip("# ") or texts[0]
    if delimiter != " ":
        return texts
    # Spaces part "LVDT 1 (mm)" too.
    texts = texts[1:] if texts[0] == "#" else texts
    if len(texts) <= len(reading):
        return texts
    joined = texts[:1]
    for text in texts[1:]:
        if text.isdigit() or text.startswith(("(", "[")):
            joined[-1] += f" {text}"
        else:
            joined.append(text)
    return joined


def _has_units_label(texts: Sequence[str]) -> bool:
    return bool(texts and _UNITS_LABEL.fullmatch(squeezed(texts[0])) and any(texts[1:]))


def _is_units_row(texts: Sequence[str]) -> bool:
    filled = [text for text in texts if squeezed(text) or is_unit(text)]
    # t and s are units, but also the usual symbols for time and slip.
    telling = [text for text in filled if is_unit(text) and text not in ("t", "s")]
    if _has_units_label(texts):
        return len(texts) > 2 and (len(filled) > 2 or bool(telling))  # "Units, SI" is a setting
    is_setting = len(telling) == 1 and any(map(is_number, filled))
    return bool(telling) and not is_setting and 2 * sum(map(is_unit, filled)) >= len(filled)


def _next_channels(
    held: Sequence[Row], reading: Cells, before: list[Channel], delimiter: str, wanted: Sequence[str]
) -> list[Channel] | None:
    """The channels of the next block, if the rows between two readings are a head."""
    head = [cells for _, cells in held if any(map(is_word, cells))]
    known = {channel.name: channel.unit_text for channel in before if channel.name}
    rows = [_names(cells, reading, delimiter) for cells in head]
    if not any(
        _is_units_row(texts) or len(known.keys() & texts) > 1 or _states_units(texts) for texts in rows
    ):
        is_titled = len(held) == 1 and specimen_named([text for text in map(text_of, held[0][1]) if text])
        return before if is_titled else None
    channels = _channels(head, reading, delimiter, wanted)
    if not any(channel.name for channel in channels):
        channels = [new._replace(name=old.name) for new, old in zip(channels, before, strict=False)]
    return [
        channel._replace(unit_text=channel.unit_text or known.get(channel.name, "")) for channel in channels
    ]


def _states_units(texts: Sequence[str]) -> bool:
    return sum(bool(unit_in(text)) for text in texts) > 1 and not any(map(is_number, texts))


def _without_remarks(rows: Sequence[Row], place: str) -> list[Row]:
    """Those rows that are readings, though a cell may be missing or unreadable."""
    readings = []
    remarks = []
    for row in rows:
        cells = row[1]
        opening = text_of(cells[0])
        numbers = sum(map(is_number, cells))
        if opening.startswith("#") and numbers == 0 and not is_error(opening.rstrip("#")):
            continue
        words = sum(is_word(cell) and not is_error(text_of(cell).rstrip("#=")) for cell in cells)
        if not _SUMMARY_LABEL.match(opening) and (is_number(cells[0]) or numbers >= words):
            readings.append(row)
        else:
            remarks.append(row)
    if remarks:
        number, cells = remarks[0]
        text = " ".join(filter(None, map(text_of, cells)))
        more = f", as were {len(remarks) - 1} after it" if len(remarks) > 1 else ""
        warn(f"{place or 'row'} {number} is no reading, and was passed over{more}: {text[:60]!r}")
    return readings
