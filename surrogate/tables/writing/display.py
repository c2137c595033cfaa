"""A table for reading on a terminal. Nothing is cut off: columns that do not fit continue below."""

import re
import shutil
import textwrap

import numpy as np
import pandas as pd
from rich.cells import cell_len

_LONGEST_CELL = 40
GAP = "  "


def terminal_width() -> int:
    return shutil.get_terminal_size((120, 24)).columns


def readable(frame: pd.DataFrame, width: int) -> str:
    """``frame`` in lines of about ``width`` characters. Long text goes under the table, by row."""
    columns = {shown(name): [shown(cell) for cell in values] for name, values in frame.items()}
    columns = {name: cells for name, cells in columns.items() if any(cells) or not len(frame)}
    if len(frame) == 1:
        indent = max(map(cell_len, columns), default=0) + len(GAP)
        return "".join(_wrapped(name.ljust(indent), cells[0], width) for name, cells in columns.items())
    long = {
        name: columns.pop(name)
        for name in list(columns)
        if max(map(len, columns[name]), default=0) > _LONGEST_CELL
    }
    numeric = {shown(name) for name, values in frame.items() if values.dtype.kind in "fiu"}
    padded = [aligned([name, *cells], name in numeric) for name, cells in columns.items()]
    rows = [str(row + 1 if isinstance(row, int) else row) for row in frame.index.tolist()]
    if long or sum(cell_len(column[0]) + len(GAP) for column in padded) > width:
        label = aligned(["row", *rows], True)
        blocks = [[label]]
        for column in padded:
            used = sum(cell_len(other[0]) + len(GAP) for other in blocks[-1])
            if len(blocks[-1]) > 1 and used + cell_len(column[0]) > width:
                blocks.append([label])
            blocks[-1].append(column)
    else:
        blocks = [padded]
    parts = ["".join(GAP.join(line).rstrip() + "\n" for line in zip(*block, strict=True)) for block in blocks]
    for name, cells in long.items():
        sharing: dict[str, list[str]] = {}
        for row, cell in zip(rows, cells, strict=True):
            sharing.setdefault(cell, []).append(row)
        notes = [
            _wrapped("  ", f"row {', '.join(same)}: {cell}", width) for cell, same in sharing.items() if cell
        ]
        parts.append("".join([f"{name}\n", *notes]))
    return "\n".join(parts)


def shown(cell: object) -> str:
    """A cell as text on one line, with no character that could steer a terminal."""
    if pd.isna(cell) is True:
        return ""
    if isinstance(cell, float | np.floating):
        return f"{cell:.4g}" if abs(float(cell)) < 1e4 else f"{cell:.0f}"
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", str(cell))


def aligned(cells: list[str], right: bool) -> list[str]:
    """The cells padded to one width on the screen."""
    width = max(map(cell_len, cells))
    padding = [" " * (width - cell_len(cell)) for cell in cells]
    return [pad + cell if right else cell + pad for cell, pad in zip(cells, padding, strict=True)]


def _wrapped(lead: str, text: str, width: int) -> str:
    room = max(width, len(lead) + 20)
    return textwrap.fill(text, room, initial_indent=lead, subsequent_indent=" " * len(lead)) + "\n"
