"""Reading a data logger's file: which channels are load and slip, and their readings in kN and mm."""

import re
from collections.abc import Sequence
from itertools import chain, islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from surrogate.errors import InputError, Problem
from surrogate.tables.cells import Numbers, squeezed
from surrogate.tables.files import open_grid
from surrogate.tables.grid import Grid, text_of, warn
from surrogate.tables.headers import split_unit, stated_unit
from surrogate.tables.reader import CHUNK_CELLS, by_column, data_rows, naming
from surrogate.tables.units import Unit, unit_named

_NAMES = {
    "force": re.compile(r"load|force|^[pfq](?![a-z])"),
    "length": re.compile(r"slip|lvdt|disp|ga[u]?ge|transducer|^[sδ](?![a-z])"),
}
# Channels in the same units that are not the shear or the slip.
_OTHERS = re.compile(
    r"normal|lateral|transverse|clamp|uplift|separation|strain|stroke|cross.?head|time|rate|"
    r"(actuator|jack|ram|piston).*(disp|pos|travel|mm)"
)
_OPTIONS = {"force": "--load-column", "length": "--slip-column"}
_PROBLEMS_KEPT = 1000


class Record(NamedTuple):
    """Readings in the order that they were logged; NaN where one is missing."""

    load_kn: NDArray[np.float64]
    gauges_mm: dict[str, NDArray[np.float64]]
    load_headers: list[str]

    @property
    def per_stud(self) -> bool:
        return all(re.search(r"(per.?|/ ?)stud", header.casefold()) for header in self.load_headers)


def read_record(
    path: Path,
    load_columns: Sequence[str] = (),
    slip_columns: Sequence[str] = (),
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Record:
    """Read a record. Channels that are not named are found by their headers; several loads are added."""
    named = {"force": load_columns, "length": slip_columns}

    def score(cells: Sequence[Any]) -> int:
        texts = [text_of(cell) for cell in cells]
        if all(unit_named(text) or len(text) < 2 for text in texts) and sum(len(t) > 1 for t in texts):
            return 1  # a row of units, which a row of names above it beats
        found = {tuple(_channels(texts, [None] * len(texts), kind, named[kind])) for kind in named}
        return len(found - {()}) + (sum(map(bool, texts)) > 1 and all(not t[:1].isdigit() for t in texts))

    with naming(path), open_grid(path, score, sheet, encoding) as whole:
        grid, units = _with_units(whole)
        places = {kind: _chosen(grid.header, units, kind, named[kind]) for kind in named}
        readings = _readings(grid, places, units, Numbers(decimal, grid.delimiter), path)
    gauges = {f"{grid.header[place]} (column {place + 1})": readings[place] for place in places["length"]}
    load = np.sum([readings[place] for place in places["force"]], axis=0)
    return Record(load, gauges, [grid.header[place] for place in places["force"]])


def _with_units(grid: Grid) -> tuple[Grid, list[Unit | None]]:
    units = [stated_unit(text) for text in grid.header]
    first = next(grid.rows, None)
    if first is None:
        raise InputError("there are no readings below the header")
    below = [unit_named(text_of(cell)) for cell in first[1][: len(units)]]
    if not any(below):
        return grid._replace(rows=chain([first], grid.rows)), units
    for place, unit in enumerate(below):
        if unit and units[place] not in (None, unit):
            raise InputError([Problem(None, grid.header[place], "has another unit in the row below")])
        if unit is None and squeezed(text := text_of(first[1][place])):
            grid.header[place] += f" ({text.strip('()[]')})"
        units[place] = unit or units[place]
    return grid, units


def _channels(
    header: Sequence[str], units: Sequence[Unit | None], kind: str, named: Sequence[str]
) -> list[int]:
    if named:
        return sorted({place for name in named for place, text in enumerate(header) if _is_named(text, name)})
    fitting, by_unit = [], []
    for place, text in enumerate(header):
        unit, lower = units[place] or stated_unit(text), text.casefold()
        if _OTHERS.search(lower) or (unit and unit.dimension != kind):
            continue
        if _NAMES[kind].search(lower):
            fitting.append(place)
        elif unit:
            by_unit.append(place)
    slips = [place for place in fitting if kind == "length" and "slip" in header[place].casefold()]
    return slips or fitting or by_unit


def _is_named(header: str, name: str) -> bool:
    bare = [start for start, rest in split_unit(header) if unit_named(rest)]
    return squeezed(name) in map(squeezed, (header, *bare))


def _chosen(
    header: Sequence[str], units: Sequence[Unit | None], kind: str, named: Sequence[str]
) -> list[int]:
    option, listing = _OPTIONS[kind], ", ".join(text[:30] for text in header[:40] if text)
    for name in named:
        if not any(_is_named(text, name) for text in header):
            raise InputError(f"{option}: there is no column {name!r}; the columns are {listing}")
    places = _channels(header, units, kind, named)
    if not places or (kind == "force" and len(places) > 1 and not named):
        what = "several columns look" if places else "no column looks"
        raise InputError(f"{what} like the {option[2:6]}; name it with {option}. The columns are {listing}")
    for place in places:
        unit, text = units[place], header[place]
        bracketed = re.search(r"[(\[]\s*(m?v|mv/v|volts?|t|ton\w*|kg|%|bar|counts?)\s*[)\]]", text.casefold())
        if bracketed or (unit and unit.dimension != kind):
            raise InputError([Problem(None, text, f"is not in a unit of {kind} that we know")])
        if unit is None and any(other and other.us for other in units):
            raise InputError([Problem(None, text, "states no unit, though others are in US units")])
        if unit is None:
            warn(f"the column {text!r} states no unit, and is taken as {'kN' if kind == 'force' else 'mm'}")
    return places


def _readings(
    grid: Grid, places: dict[str, list[int]], units: Sequence[Unit | None], numbers: Numbers, path: Path
) -> dict[int, NDArray[np.float64]]:
    kinds = {place: kind for kind, chosen in places.items() for place in chosen}
    parts: dict[int, list[NDArray[np.float64]]] = {place: [np.empty(0)] for place in kinds}
    problems: list[Problem] = []
    data, start = data_rows(grid), 0
    while len(problems) < _PROBLEMS_KEPT and (rows := list(islice(data, CHUNK_CELLS // len(grid.header)))):
        columns, ragged = by_column(rows, grid, {})
        numbers.learn_mark(columns)
        found: list[tuple[int, str | None, str]] = [(row, None, cause) for row, cause in ragged.items()]
        for place, kind in kinds.items():
            values, causes = numbers.column(columns[place], kind, units[place])
            parts[place].append(values)
            found += [(row, grid.header[place], cause) for row, cause in causes.items()]
        for row, column, cause in sorted(found, key=lambda fault: fault[0])[:_PROBLEMS_KEPT]:
            where = f"{grid.place} {rows[row][0]} of" if grid.place else "in"
            problems.append(Problem(start + row + 1, column, f"{cause} ({where} {path.name})"))
        start += len(rows)
    if problems:
        raise InputError(problems)
    return {place: np.concatenate(part) for place, part in parts.items()}
