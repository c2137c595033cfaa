"""A spreadsheet dropped on the page: the commands' reader and writer, within the routes' limits."""

import shlex
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal, NamedTuple

import pandas as pd
from fastapi import Response
from pydantic import BaseModel, ConfigDict, ValidationError

from surrogate.api import limits, page
from surrogate.api.service import object_response
from surrogate.api.upload import read_upload
from surrogate.design import predicted, schedules
from surrogate.design.sheet import table_sheets
from surrogate.errors import InputError
from surrogate.model.predictor import Predictor
from surrogate.tables.chunk import Chunk
from surrogate.tables.formats.grid import collected_warnings
from surrogate.tables.options import ReadOptions
from surrogate.tables.units import to_us
from surrogate.tables.writing.results import with_results
from surrogate.tables.writing.writer import write_table

_ROWS_SHOWN = 200


class _Task(NamedTuple):
    most_rows: int
    shown: str  # the columns of the preview, between the label and the notes


_TASKS = {
    "predict": _Task(
        limits.MAX_CONNECTIONS,
        "pred_q_m_kn pred_q_lo_kn pred_q_hi_kn ec4_kn prob_ductile_ec4 in_domain evidence",
    ),
    "design": _Task(
        limits.MAX_CONNECTIONS, "ec4_rd_kn aisc22_qn_kn pred_q_rk_kn pred_q_rd_kn prob_below_ec4_rd evidence"
    ),
    "layouts": _Task(
        limits.MAX_LAYOUT_CONNECTIONS, "rank n_r position s_y_mm per_rib_kn prob_ductile_ec4 detailing"
    ),
    "beam": _Task(
        limits.MAX_BEAMS,
        "studs_for_full degree least_degree m_rd_knm deflection_mm slip_demand_mm prob_slip_ok",
    ),
}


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


def respond(predictor: Predictor, content: bytes, options_json: str) -> Response:
    """The results for a file's ``content``: a preview as JSON, a file to save, or calculation sheets."""
    try:
        options = _Options.model_validate_json(options_json)
    except ValidationError:
        raise InputError("these are not the page's options") from None
    most_rows = limits.MAX_SHEETS if options.format == "html" else _TASKS[options.task].most_rows
    upload = read_upload(content, _reading(options, predictor), most_rows=most_rows)
    headers = page.DOCUMENT_HEADERS | {
        "x-model-version": predictor.version,
        "content-disposition": "attachment",
    }
    if options.format == "html":
        return Response(table_sheets(upload.chunks, predictor), headers=headers, media_type="text/html")
    with collected_warnings() as warnings:
        table = _results(options.task, upload.chunks, predictor)
    if options.format == "preview":
        said = {"unread": upload.unread, "warnings": [*upload.warnings, *warnings]}
        return object_response(predictor, _preview(table, options) | said)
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
    return ReadOptions(
        columns=columns,
        skip_invalid=options.skip_invalid,
        sheet=options.sheet,
        decimal=options.decimal,
        encoding=options.encoding,
        **schedules.READING.get(options.task, {"refusals": predictor.refusals}),
    )


def _pairs(line: str) -> list[str]:
    """THEIRS=OURS as it is typed, or each of those in a refusal's advice as it is pasted."""
    if line.strip().startswith(("--map '", '--map "')):
        with suppress(ValueError):
            return [word for word in shlex.split(line) if word != "--map"]
    return [line.strip().removeprefix("--map").strip(" '\"")]


def _results(task: str, chunks: list[Chunk], predictor: Predictor) -> pd.DataFrame:
    if task == "beam":
        return schedules.beam_table(chunks, predictor)[0]
    if task == "layouts":
        return pd.concat(schedules.layout_table(chunks, predictor, predicted.LEVEL))
    if task == "design":
        return pd.concat(schedules.design_table(chunks, predictor))
    return pd.concat(with_results(chunks, predictor.predict))


def _preview(table: pd.DataFrame, options: _Options) -> dict[str, object]:
    first = table.iloc[:_ROWS_SHOWN]
    shown = first[[name for name in _TASKS[options.task].shown.split() if name in first]]
    shown = (to_us(shown) if options.units == "us" else shown).astype(object)
    shown.insert(0, "row", first["row"] if options.task == "layouts" else first.index + 1)
    if any(labels := schedules.labels_of(first)):
        shown.insert(1, "name", labels)
    # The reader's remarks follow the defaults, and are shown above the table.
    shown["notes"] = [notes.partition("defaults: ")[0].rstrip("; ") for notes in first["notes"].fillna("")]
    rows = shown.astype(object).where(shown.notna(), None).to_numpy().tolist()
    return {"columns": list(shown.columns), "rows": rows, "count": len(table)}
