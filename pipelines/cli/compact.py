"""A command's ``View`` of its results as one narrow table, with a legend."""

import math
import re
import textwrap
from collections.abc import Sequence
from itertools import compress

import pandas as pd
from rich.cells import cell_len, set_cell_size

from pipelines.cli.views import USUAL_FLAGS, Column, Flag, View
from surrogate.inputs.fields import INPUTS
from surrogate.notation.units import us_column
from surrogate.tables.writing.display import GAP, aligned, readable, shown

_LABEL = re.compile(
    r"specimen|label|(beam |member )?(name|id|mark|ref(erence)?\.?)|tag|case|beam|member|connection|pos\.?|no\.?|nr\.?"
)
_BETWEEN_NOTES = re.compile(r"; (?![^(]*\))")  # not within brackets
_NARROWEST_LABEL = 8
_WIDEST_LABEL = 30
_LONGEST_CAUSE = 150
# By the end of a column's name, longest first.
_UNITS = {
    "_kn_per_mm": "kN/mm",
    "_kip_per_in": "kip/in",
    "_kn_per_m": "kN/m",
    "_kip_per_ft": "kip/ft",
    "_kip_ft": "kip-ft",
    "_kg_m3": "kg/m³",
    "_knm": "kNm",
    "_kn": "kN",
    "_kip": "kip",
    "_mpa": "MPa",
    "_ksi": "ksi",
    "_pcf": "pcf",
    "_mm": "mm",
    "_in": "in",
    "_ft": "ft",
    "_m": "m",
}


def compact(frame: pd.DataFrame, view: View, units: str, width: int) -> str:
    """``frame``, which is in SI and indexed by row from 0, in lines of at most ``width`` characters."""
    notes = _notes(frame)
    present = [column for column in view.columns if column.name in frame and frame[column.name].notna().any()]
    raised = {flag: rows for flag in (*USUAL_FLAGS, *view.flags) if any(rows := _raised(flag, frame, notes))}
    letters = [
        "".join(flag.letter for flag, rows in raised.items() if rows[row]) for row in range(len(frame))
    ]
    columns = [
        aligned(["row", "", *(str(row + 1) for row in frame.index)], right=True),
        *(_cells(column, frame, notes, units) for column in present),
        aligned(["flag", "", *letters], right=False),
    ]
    room = width - sum(cell_len(column[0]) + len(GAP) for column in columns)
    if label := _label(frame, view):
        columns.insert(1, _labels(frame[label], min(max(room, _NARROWEST_LABEL), _WIDEST_LABEL)))
    lines = [GAP.join(cells).rstrip() for cells in zip(*columns, strict=True)]
    table = "".join(f"{line}\n" for line in lines if line)
    if max(map(cell_len, lines)) > width:
        # Too narrow a terminal: whole columns go below, which reads better than lines that wrap.
        titles = [f"{column[0].strip()} {column[1].strip()}".strip() for column in columns[1:]]
        body = zip(*([cell.strip() for cell in column[2:]] for column in columns[1:]), strict=True)
        table = readable(pd.DataFrame(body, columns=titles, index=frame.index), width)

    legend = [_explained(flag, list(compress(notes, rows))) for flag, rows in raised.items()]
    if any(cell.endswith("*") for column in columns[2 if label else 1 :] for cell in column[2:]):
        legend.append("*  outside that rule's range")
    if len(frame) == 1:
        legend += [note for note in notes[0] if note.startswith("defaults: ")]
    wrapped = [textwrap.fill(line, width, subsequent_indent="   ") for line in legend]
    wrapped.append(textwrap.fill(f"{view.legend} --full shows all results and notes.".strip(), width))
    return table + "\n" + "\n".join(wrapped) + "\n"


def _notes(frame: pd.DataFrame) -> list[list[str]]:
    name = "notes" if "notes" in frame else "note"
    return [_BETWEEN_NOTES.split(shown(cell)) for cell in frame.get(name, [""] * len(frame))]


def _matching(flag: Flag, notes: Sequence[str]) -> list[str]:
    return [note for note in notes if flag.note and re.search(flag.note, note)]


def _raised(flag: Flag, frame: pd.DataFrame, notes: Sequence[Sequence[str]]) -> list[bool]:
    by_value = frame[flag.column].isin(flag.values) if flag.column in frame else [False] * len(frame)
    return [found or bool(_matching(flag, own)) for found, own in zip(by_value, notes, strict=True)]


def _explained(flag: Flag, notes: Sequence[Sequence[str]]) -> str:
    """A flag's line in the legend: the notes that raised it if they are short, or else its general meaning."""
    matching = [_matching(flag, own) for own in notes]
    causes = "; ".join(dict.fromkeys(note for own in matching for note in own))
    return f"{flag.letter}  {causes if all(matching) and len(causes) <= _LONGEST_CAUSE else flag.meaning}"


def _label(frame: pd.DataFrame, view: View) -> str | None:
    """The user's own column that names the rows: by its header, or else the table's first."""
    own = [str(name) for name in frame.columns if name not in INPUTS and frame[name].notna().any()]
    own = [name for name in own if name not in {column.name for column in view.columns}]
    first = frame.columns[0]
    is_text = first in own and frame[first].dtype == object
    return next((name for name in own if _LABEL.fullmatch(name.casefold())), first if is_text else None)


def _labels(labels: pd.Series, width: int) -> list[str]:
    texts = [shown(labels.name), "", *map(shown, labels)]
    cut = [text if cell_len(text) <= width else set_cell_size(text, width - 1) + "…" for text in texts]
    return aligned(cut, right=False)


def _cells(column: Column, frame: pd.DataFrame, notes: Sequence[Sequence[str]], units: str) -> list[str]:
    """One column as text: its title, its unit and its values, padded to one width."""
    name, factor = us_column(column.name) if units == "us" else (column.name, 1.0)
    unit = next((text for suffix, text in _UNITS.items() if name.endswith(suffix)), "")
    if column.percent:
        unit = "%"
        factor = 0.01
    values = frame[column.name]
    if not all(type(cell) is int for cell in values.dropna().tolist()):  # counts stay whole beside gaps
        values = values.infer_objects()
    if values.dtype.kind != "f" and not unit:
        is_count = all(isinstance(cell, int) for cell in values.dropna().tolist())
        return aligned([column.title, "", *map(shown, values)], right=is_count)
    numbers = pd.to_numeric(values, errors="coerce") / factor
    decimals = 0 if column.percent else _decimals(numbers)
    texts = _numbers(numbers, decimals)
    if column.upper:
        uppers = aligned(_numbers(frame[column.upper] / factor, decimals), right=True)
        texts = [f"{low} to {high}" if low else "" for low, high in zip(texts, uppers, strict=True)]
    cells = [column.title, unit, *texts]
    if column.starred_by:
        starred = [any(note.startswith(column.starred_by) for note in own) for own in notes]
        if any(starred):
            cells = [
                cell + ("*" if star else " ")
                for cell, star in zip(cells, [False, False, *starred], strict=True)
            ]
    return aligned(cells, right=True)


def _decimals(numbers: pd.Series) -> int:
    """How many decimals show a column to about three significant figures, with the decimal points aligned."""
    largest = numbers.abs().max()
    if largest >= 1000:
        return 0
    if largest >= 10:
        return 1
    return 2 if largest >= 0.1 else 3


def _numbers(numbers: pd.Series, decimals: int) -> list[str]:
    return [f"{number:.{decimals}f}" if math.isfinite(number) else "" for number in numbers.astype(float)]
