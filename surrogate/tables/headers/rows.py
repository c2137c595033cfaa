"""A grid's rows of data, and their cells by column."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from surrogate.tables.formats.grid import Grid, Row, is_blank, text_of, warn


def data_rows(grid: Grid) -> Iterator[Row]:
    """Without comments, and without the repeated headers of files that were joined."""
    if not grid.place:
        yield from grid.rows
        return
    width = len(grid.header)
    first = grid.header[0]
    for row in grid.rows:
        cells = row[1]
        opening = cells[0].strip().lstrip("\ufeff") if isinstance(cells[0], str) else ""
        if opening == first and [text_of(cell) for cell in cells[:width]] == grid.header:
            continue
        # "#3" may be a specimen's name, in a row that holds numbers.
        if opening[:1] == "#" and not any(text_of(cell)[:1].isdigit() for cell in cells[1:]):
            continue
        yield row


def by_column(
    rows: Sequence[Row], grid: Grid, constants: Mapping[str, Any]
) -> tuple[list[Sequence[Any]], dict[int, str]]:
    width = len(grid.header)
    table = [cells for _, cells in rows]
    ragged = {}
    short = []
    for row, cells in enumerate(table):
        if len(cells) == width:
            continue
        if grid.delimiter and not all(map(is_blank, cells[width:])):
            ragged[row] = (
                f"has {len(cells)} cells under {width} headers; is a {grid.delimiter!r} inside a cell?"
            )
        elif grid.delimiter and len(cells) < width:
            short.append(rows[row][0])
        table[row] = [*cells[:width], *[""] * (width - len(cells))]
    if short:
        warn(f"line {short[0]} has too few cells ({len(short)} such lines); the last are taken as empty")
    return [*zip(*table, strict=True), *([value] * len(rows) for value in constants.values())], ragged
