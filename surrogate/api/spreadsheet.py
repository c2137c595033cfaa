"""A spreadsheet dropped on the page: the commands' reader and writer, within the routes' limits."""

import re
import shlex
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal, NamedTuple

import pandas as pd
from fastapi import Response
from pydantic import BaseModel, ConfigDict, ValidationError

from surrogate.api import limits, page, page_beam
from surrogate.api.service import object_response
from surrogate.api.upload import read_upload
from surrogate.beams import schedule
from surrogate.beams.inputs import BEAM_INPUTS
from surrogate.beams.schedule import Floor, check_floor
from surrogate.beams.sheet import Issue
from surrogate.beams.us_text import converted
from surrogate.design import predicted, schedules
from surrogate.design.sheet import SheetOptions, table_sheets
from surrogate.design.title_block import TitleBlock
from surrogate.errors import InputError
from surrogate.inputs.fields import INPUT_COLUMNS
from surrogate.model.predictor import Predictor
from surrogate.notation.units import to_us
from surrogate.tables.chunk import Chunk
from surrogate.tables.formats.grid import collected_warnings
from surrogate.tables.options import ReadOptions
from surrogate.tables.writing.results import with_results
from surrogate.tables.writing.writer import write_table

_ROWS_SHOWN = 200


class _Task(NamedTuple):
    most_rows: int
    shown: dict[str, str]  # the columns of the preview with their titles, between the label and the notes


_SLIP_CHANCE = {"prob_ductile_ec4": "Chance of 6 mm slip"}
_TASKS = {
    "predict": _Task(
        limits.MAX_CONNECTIONS,
        {"pred_q_m_kn": "Q_{m}", "pred_q_lo_kn": "From", "pred_q_hi_kn": "To", "ec4_kn": "EN 1994, mean"}
        | _SLIP_CHANCE
        | {"in_domain": "In domain", "evidence": "Evidence"},
    ),
    "design": _Task(
        limits.MAX_CONNECTIONS,
        {"ec4_rd_kn": "EN 1994 P_{Rd}", "aisc22_qn_kn": "AISC Q_{n}"}
        | {"pred_q_rk_kn": "Research Q_{Rk}", "pred_q_rd_kn": "Research Q_{Rd}", "evidence": "Evidence"},
    ),
    "layouts": _Task(
        limits.MAX_LAYOUT_CONNECTIONS,
        {"rank": "Rank", "n_r": "Studs", "position": "Position", "s_y_mm": "s_{y}", "per_rib_kn": "Per rib"}
        | {"ec4_per_rib_kn": "EN 1994", "aisc22_per_rib_kn": "AISC"}
        | _SLIP_CHANCE
        | {"detailing": "Limits broken"},
    ),
    "beam": _Task(
        limits.MAX_BEAMS,
        {"section": "Section", "verdict": "Verdict", "governs": "Governs", "max_utilisation": "Utilisation"}
        | {"studs_needed": "Fewest studs", "m_rd_knm": "M_{Rd}", "prob_reaches_m_rd": "Chance of M_{Rd}"},
    ),
}
_UNITS = {"_kn": ("kN", "kip"), "_knm": ("kNm", "kip·ft"), "_mm": ("mm", "in")}


class _Options(BaseModel):
    model_config = ConfigDict(extra="forbid")

    task: Literal["predict", "design", "layouts", "beam"] = "predict"
    format: Literal["preview", "csv", "xlsx", "html"] = "preview"
    units: Literal["si", "us"] = "si"
    skip_invalid: bool = False
    renames: list[str] = []
    sheet: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    constants: list[str] = []
    project: str = ""
    by: str = ""
    checked: str = ""
    date: str = ""
    research: bool = True


def respond(predictor: Predictor, content: bytes, options_json: str) -> Response:
    """The results for a file's ``content``: a preview as JSON, a file to save, or calculation sheets."""
    try:
        options = _Options.model_validate_json(options_json)
    except ValidationError:
        raise InputError("these are not the page's options") from None
    most_rows = limits.MAX_SHEETS if options.format == "html" else _TASKS[options.task].most_rows
    reading = _reading(options, predictor)
    upload = read_upload(content, reading, most_rows=most_rows)
    headers = page.DOCUMENT_HEADERS | {
        "x-model-version": predictor.version,
        "content-disposition": "attachment",
    }
    passed_over = [theirs for theirs, ours in (reading.columns or {}).items() if not ours]
    with collected_warnings() as warnings:
        floor = check_floor(upload.chunks, predictor, passed_over) if options.task == "beam" else None
        if options.format == "html":
            html = _sheets(floor, upload.chunks, predictor, options)
            return Response(html, headers=headers, media_type="text/html")
        table = floor.table if floor else _results(options.task, upload.chunks, predictor)
    if options.format == "preview":
        said = {"unread": upload.unread, "warnings": [*upload.warnings, *warnings]}
        return object_response(predictor, _preview(table, options, floor) | said)
    with TemporaryDirectory() as folder:
        path = Path(folder) / f"results.{options.format}"
        write_table(table, path, units=options.units)
        return Response(path.read_bytes(), headers=headers, media_type="application/octet-stream")


def _reading(options: _Options, predictor: Predictor) -> ReadOptions:
    columns = {}
    for rename in options.renames:
        for pair in _pairs(rename):
            theirs, equals, ours = pair.rpartition("=")
            if not equals or not theirs.strip():
                raise InputError(f"{rename[:80]}: write THEIRS=OURS, such as Dia=d_mm")
            columns[theirs] = ours
    by_task = schedules.READING | {"beam": schedule.READING}
    return ReadOptions(
        columns=columns,
        constants=_constants(options),
        skip_invalid=options.skip_invalid,
        sheet=options.sheet,
        decimal=options.decimal,
        encoding=options.encoding,
        **by_task.get(options.task, {"refusals": predictor.refusals}),
    )


def _constants(options: _Options) -> dict[str, str]:
    """NAME=VALUE, or an option as a command takes it."""
    known = {*INPUT_COLUMNS, "deck", *(BEAM_INPUTS if options.task == "beam" else ())}
    constants = {}
    for line in options.constants:
        name, _, value = re.sub(r"^([\w-]+)\s*[= ]\s*", r"\1=", line.strip()).partition("=")
        name = name.removeprefix("--").replace("-", "_")
        if name not in known or not value:
            raise InputError(f"{line[:80]}: write an input's NAME=VALUE, such as t_mm=0.9")
        constants[name] = value
    return constants


def _sheets(floor: Floor | None, chunks: list[Chunk], predictor: Predictor, options: _Options) -> str:
    block = TitleBlock(options.project, options.by, options.checked, options.date)
    if floor:
        return floor.sheets(predictor.version, Issue(block, options.research, options.units == "us"))
    return table_sheets(chunks, predictor, SheetOptions(block, research=options.research))


def _pairs(line: str) -> list[str]:
    """THEIRS=OURS as it is typed, or each of those in a refusal's advice as it is pasted."""
    if line.strip().startswith(("--map '", '--map "')):
        with suppress(ValueError):
            return [word for word in shlex.split(line) if word != "--map"]
    return [line.strip().removeprefix("--map").strip(" '\"")]


def _results(task: str, chunks: list[Chunk], predictor: Predictor) -> pd.DataFrame:
    if task == "layouts":
        return pd.concat(schedules.layout_table(chunks, predictor, predicted.LEVEL))
    if task == "design":
        return pd.concat(schedules.design_table(chunks, predictor))
    return pd.concat(with_results(chunks, predictor.predict))


def _preview(table: pd.DataFrame, options: _Options, floor: Floor | None) -> dict[str, object]:
    first = table if floor else table.iloc[:_ROWS_SHOWN]
    us_units = options.units == "us"
    wanted = {name: title for name, title in _TASKS[options.task].shown.items() if name in first}
    shown = (to_us(first[list(wanted)]) if us_units else first[list(wanted)]).astype(object)
    titles = ["Row", *(_with_unit(name, title, us_units) for name, title in wanted.items()), "Notes"]
    shown.insert(0, "row", first["row"] if options.task == "layouts" else first.index + 1)
    if any(labels := schedules.labels_of(first)):
        shown.insert(1, "name", labels)
        titles.insert(1, "Name")
    # The reader's remarks follow the defaults, and are shown above the table.
    notes = {
        row: text.partition("defaults: ")[0].rstrip("; ")
        for row, text in enumerate(first["notes"].fillna(""))
    }
    beams = None
    if floor:
        analyses = [floor.schedule.analyses.get(row) for row in first.index]
        notes |= {
            row: converted("; ".join(found.faults), us_units) for row, found in enumerate(analyses) if found
        }
        beams = [
            found and page_beam.form_values(found, label)
            for found, label in zip(analyses, labels, strict=True)
        ]
    shown["notes"] = list(notes.values())
    rows = shown.astype(object).where(shown.notna(), None).to_numpy().tolist()
    return {
        "columns": list(shown.columns),
        "titles": titles,
        "rows": rows,
        "count": len(table),
        "beams": beams,
    }


def _with_unit(name: str, title: str, us_units: bool) -> str:
    return next(
        (f"{title} ({units[us_units]})" for suffix, units in _UNITS.items() if name.endswith(suffix)), title
    )
