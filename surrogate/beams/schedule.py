"""A user's table of beams, for the command and for a spreadsheet dropped on the page."""

import re
from collections.abc import Collection, Iterable
from typing import NamedTuple

import pandas as pd

from surrogate.beams import headers
from surrogate.beams.inputs import BEAM_INPUTS
from surrogate.beams.results import Progress, Schedule, analyse_checked, check_rows
from surrogate.beams.sheet import Issue, sheets
from surrogate.design.schedules import by_data_row, labels_of, refuse_or_skip
from surrogate.design.title_block import Reading, check_count, readings_of
from surrogate.errors import InputError, Problem
from surrogate.inputs.words import squeezed
from surrogate.model.predictor import Predictor
from surrogate.tables.chunk import Chunk
from surrogate.tables.headers.matching import map_option
from surrogate.tables.headers.vocabulary import stated_unit
from surrogate.tables.options import CommandKeywords
from surrogate.tables.writing.results import with_results

READING: CommandKeywords = {"specified": True, "own_columns": headers.own_columns()}
_UNFACTORED = [name for name in BEAM_INPUTS if re.search("dead|live_kn", name)]
_FLOOR_LOAD_UNIT_MPA = 0.001  # kPa and psf are units of load, and psi is one of strength
_NO_LOAD = re.compile(r"self|own|steel|beam|section|mass|reaction|capacity|resistance")


class Floor(NamedTuple):
    """A schedule and its results, all by data row from 0."""

    table: pd.DataFrame
    schedule: Schedule
    readings: dict[int, Reading]

    @property
    def labels(self) -> dict[int, str]:
        return dict(zip(self.table.index.tolist(), labels_of(self.table), strict=True))

    def sheets(self, version: str, issue: Issue) -> str:
        check_count(self.table)
        return sheets(self.schedule, self.labels, self.readings, version, issue)


def check_floor(
    chunks: Iterable[Chunk],
    predictor: Predictor,
    passed_over: Collection[str] = (),
    progress: Progress | None = None,
) -> Floor:
    """Check and analyse every beam of a schedule. The columns ``passed_over`` are not searched for remarks.

    Every row is read and checked before the slow part begins, so that bad input is refused at once.
    """
    read = list(chunks)
    frame = pd.concat([chunk.valid_rows() for chunk in read])
    ignored = set(map(squeezed, passed_over))
    frame = frame[
        [name for name in frame.columns if name in read[0].known or squeezed(str(name)) not in ignored]
    ]
    frame = _with_parts_added(frame)
    _refuse_unread_loads(frame, read[0].unread)
    checked, not_covered, problems = check_rows(frame)
    problems = by_data_row(problems, frame)
    refuse_or_skip(problems, read[0].skipping and bool(checked or not_covered))
    rows = frame.index.tolist()
    schedule = Schedule(
        {rows[place]: found for place, found in analyse_checked(frame, checked, predictor, progress).items()},
        {rows[place]: note for place, note in not_covered.items()},
        problems,
    )
    results = schedule.table()
    marked = [
        chunk._replace(
            problems=[*chunk.problems, *(p for p in problems if (p.row or 0) - 1 in chunk.frame.index)]
        )
        for chunk in read
    ]
    table = pd.concat(with_results(marked, lambda valid: results.loc[valid.index]))
    return Floor(table, schedule, readings_of(read))


def _with_parts_added(frame: pd.DataFrame) -> pd.DataFrame:
    """Fold a schedule's partial columns into our inputs: partitions into the live load, topping into the depth."""

    def column(name: str) -> pd.Series:
        return frame[name].astype(float) if name in frame else pd.Series(float("nan"), frame.index)

    for part, whole in headers.PARTS.items():
        if part in frame:
            frame = frame.assign(**{whole: column(whole).add(column(part), fill_value=0)})
    if headers.HALF_STUDS in frame:
        frame = frame.assign(studs=column("studs").fillna(2 * column(headers.HALF_STUDS)))
    if headers.TOPPING in frame:
        overall_mm = column(headers.TOPPING) + column("h_p_mm").fillna(0)
        frame = frame.assign(slab_depth_mm=column("slab_depth_mm").fillna(overall_mm))
    return frame


def _refuse_unread_loads(frame: pd.DataFrame, unread: list[str]) -> None:
    """Refuse an unread column that looks like a load: leaving it out could pass a beam that fails.

    Beside a total load, such a column is taken to be a part of that total.
    """
    if not any(name in frame for name in _UNFACTORED):
        return
    advice = "add it to the dead or live load, or read it with {}; {} leaves it out"
    problems = [
        Problem(
            None,
            text,
            "looks like a load, but is not read: "
            + advice.format(map_option(text, "OURS"), map_option(text)),
        )
        for text in unread
        if _is_load(text) and text in frame and frame[text].astype(str).str.contains("[1-9]").any()
    ]
    if problems:
        raise InputError(problems)


def _is_load(header: str) -> bool:
    unit = stated_unit(header)
    if unit is None or _NO_LOAD.search(header.casefold()):
        return False
    if unit.dimension == "stress":
        return unit.factor <= _FLOOR_LOAD_UNIT_MPA
    return unit.dimension == "line load" or (unit.dimension == "force" and "load" in header.casefold())
