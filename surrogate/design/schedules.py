"""Design values and layouts on a user's table, for the commands and for a spreadsheet dropped on the page."""

from collections.abc import Iterable, Iterator
from functools import partial

import pandas as pd

from surrogate.design import layouts, predicted, values
from surrogate.errors import InputError, Problem
from surrogate.inputs.words import squeezed
from surrogate.model.predictor import Predictor
from surrogate.notation.column import text_of
from surrogate.rules.rule import GAMMA_V
from surrogate.tables.chunk import Chunk
from surrogate.tables.formats.grid import warn
from surrogate.tables.headers.vocabulary import OwnColumn
from surrogate.tables.options import CommandKeywords
from surrogate.tables.writing.results import with_results

_LABELS = ("id", "name", "specimen", "mark", "label")
_LABELS_OF_BEAMS = (
    "beammark",
    "beamref",
    "beamid",
    "beamno",
    "ref",
    "reference",
    "tag",
    "beam",
    "member",
    "pos",
)
_LAYOUT_ROWS_AT_ONCE = 500


# How each task's table is read. In design, f'c is the specified strength.
READING: dict[str, CommandKeywords] = {
    "design": {"specified": True},
    "layouts": {"specified": True, "own_columns": [OwnColumn(layouts.FLANGE.name, "flangewidth bf")]},
}


def labels_of(frame: pd.DataFrame) -> list[str]:
    """Each row's name from a column such as ``id`` or ``Mark``, or empty text."""
    columns = {squeezed(str(name)): name for name in frame.columns}
    label = next((columns[name] for name in (*_LABELS, *_LABELS_OF_BEAMS) if name in columns), None)
    return ["" if pd.isna(cell) else text_of(cell) for cell in frame[label]] if label else [""] * len(frame)


def design_table(
    chunks: Iterable[Chunk], predictor: Predictor, gamma_v: float = GAMMA_V
) -> Iterator[pd.DataFrame]:
    return with_results(chunks, partial(values.value_columns, predictor=predictor, gamma_v=gamma_v))


def layout_table(
    chunks: Iterable[Chunk], predictor: Predictor, level: float, code: str | None = None
) -> Iterator[pd.DataFrame]:
    """The layouts of each valid row. A row that is skipped has none."""
    problems: list[Problem] = []
    skipping = answered = False
    for chunk in chunks:
        skipping = chunk.skipping
        rows = chunk.valid_rows()
        for start in range(0, len(rows), _LAYOUT_ROWS_AT_ONCE):
            valid = rows.iloc[start : start + _LAYOUT_ROWS_AT_ONCE]
            table, refused = layouts.layout_rows(valid, predictor, level, code)
            problems += by_data_row(refused, valid)
            if len(table):
                answered = True
                data_rows = valid.index[table["row"] - 1]
                if chunk.remarks is not None:
                    table["notes"] = list(map(predicted.joined, table["notes"], chunk.remarks[data_rows]))
                yield table.assign(row=data_rows + 1).set_axis(data_rows)
    refuse_or_skip(problems, skipping and answered)


def by_data_row(problems: list[Problem], valid: pd.DataFrame) -> list[Problem]:
    """Renumber problems from their place among the ``valid`` rows to their row in the user's table."""
    return [
        problem._replace(row=int(valid.index[problem.row - 1]) + 1) for problem in problems if problem.row
    ]


def refuse_or_skip(problems: list[Problem], may_skip: bool) -> None:
    """Raise ``InputError`` for any problems, or only warn of them if bad rows may be skipped."""
    if problems and not may_skip:
        raise InputError(problems)
    if problems:
        warn("\n  ".join(["skipped:", *str(InputError(problems)).splitlines()]))
