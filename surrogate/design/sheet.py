"""The calculation sheet: one printable page for each connection."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from surrogate.curves import MAX_SLIP_MM
from surrogate.design import predicted, reliability, values
from surrogate.design.drawing import HEIGHT, WIDTH, drawings
from surrogate.design.schedules import labels_of
from surrogate.errors import InputError
from surrogate.inputs import batch
from surrogate.inputs.batch import Connections
from surrogate.inputs.defaults import is_default
from surrogate.inputs.design import SOLID, STAGGERED, Design
from surrogate.inputs.fields import INPUT_COLUMNS, INPUTS
from surrogate.model.predictor import Predictor
from surrogate.output.report import render
from surrogate.rules import aisc22, beta, ec4
from surrogate.tables.chunk import Chunk
from surrogate.tables.units import KIP_KN

MAX_SHEETS = 500


class InputLine(NamedTuple):
    label: str
    value: str
    is_default: bool


class Chart(NamedTuple):
    """A curve and its band as SVG points, in a plot of ``WIDTH`` by ``HEIGHT``."""

    left: float
    right: float
    top: float
    bottom: float
    top_kn: float
    step_kn: float

    def x(self, slip_mm: float) -> float:
        return round(self.left + (self.right - self.left) * slip_mm / MAX_SLIP_MM, 1)

    def y(self, load_kn: float) -> float:
        return round(self.bottom - (self.bottom - self.top) * load_kn / self.top_kn, 1)

    def points(self, slip_mm: pd.Series, load_kn: pd.Series) -> str:
        return " ".join(f"{self.x(slip)},{self.y(load)}" for slip, load in zip(slip_mm, load_kn, strict=True))


def calculation_sheet(
    connections: Connections, predictor: Predictor | None = None, remarks: Sequence[str] | None = None
) -> str:
    """An HTML file that needs nothing else, with a page for each connection, in mm, MPa and kN.

    A column ``id`` or ``name`` titles the page, and ``remarks`` adds a line to each one's notes.
    ``predictor`` is the shipped model unless given.
    """
    predictor = predictor or predicted.shipped()
    frame = batch.to_frame(connections)
    if len(frame) > MAX_SHEETS:
        raise InputError(f"one file holds {MAX_SHEETS} calculation sheets at most, not {len(frame):,}")
    design = batch.to_design(frame)
    results = values.value_columns(frame, predictor)
    inputs = frame[[name for name in INPUT_COLUMNS if name in frame]]
    numbers = frame.index + 1 if frame.index.dtype.kind == "i" else range(1, len(frame) + 1)
    sheets = [
        _sheet(inputs.iloc[[place]], batch.take(design, place), dict(results.iloc[place]), predictor)
        | {"title": label or f"Connection {numbers[place]}", "remark": remarks[place] if remarks else ""}
        for place, label in enumerate(labels_of(frame))
    ]
    return render(
        "design/sheets.html",
        sheets=sheets,
        version=predictor.version,
        width=WIDTH,
        height=HEIGHT,
        kip_kn=KIP_KN,
        last_slip_mm=MAX_SLIP_MM,
        stud_cov=values.STUD_COV,
        indices=(reliability.CHARACTERISTIC_INDEX, reliability.DESIGN_INDEX),
    )


def table_sheets(chunks: Sequence[Chunk], predictor: Predictor) -> str:
    """The sheets of a user's valid rows, each with what the reader had to say about it."""
    frame = pd.concat([chunk.valid_rows() for chunk in chunks])
    remarks = pd.concat(
        [pd.Series("", chunk.frame.index) if chunk.remarks is None else chunk.remarks for chunk in chunks]
    )
    return calculation_sheet(frame, predictor, remarks[frame.index].tolist())


def _sheet(
    connection: pd.DataFrame, c: Design, result: Mapping[str, Any], predictor: Predictor
) -> dict[str, object]:
    sheet: dict[str, object] = {
        "c": c,
        "result": result,
        "inputs": list(_input_lines(dict(connection.iloc[0]), c)),
        "drawings": drawings(c),
        "ribs": "solid" if c.slab == SOLID else "along" if c.ribs_along else "across",
        "staggered": c.position == STAGGERED,
        "ec4": ec4.terms(c),
        "beta": float(beta.factor(c)),
        "aisc": aisc22.terms(c),
        "checks": {
            code: [check for check in checks if check.applies]
            for code, checks in (("EN 1994-1-1", ec4.checks(c)), ("AISC 360-22", aisc22.checks(c)))
        },
        "notes": [
            note
            for note in result["notes"].partition("defaults: ")[0].split("; ")
            if note and note != values.CAVEAT and "outside its range" not in note
        ],
        "derivation": None,
    }
    if math.isnan(result["pred_q_rd_kn"]):
        return sheet
    curve = predictor.curve(connection, predicted.LEVEL)
    return sheet | {
        "derivation": values.derive(connection, predictor),
        "prediction": dict(predictor.predict(connection, predicted.LEVEL).iloc[0]),
        "curve": curve,
        "chart": _chart(max(curve["load_hi_kn"].max(), result["ec4_rd_kn"])),
    }


def _chart(largest_kn: float) -> Chart:
    step_kn = next((step for step in (5, 10, 20, 50, 100) if largest_kn <= 8 * step), 200)
    return Chart(38, WIDTH - 10, 26, HEIGHT - 38, step_kn * math.ceil(largest_kn / step_kn), step_kn)


def _input_lines(given: Mapping[str, Any], c: Design) -> Iterator[InputLine]:
    """Each input that has a meaning in this connection."""
    deck = c.slab != SOLID
    across = deck and not c.ribs_along
    scopes = {"always": True, "deck": deck, "across": across, "row": c.n_r > 1, "lengthwise": not across}
    for name, declared in INPUTS.items():
        if not scopes[declared.scope]:
            continue
        default = declared.has_default and bool(is_default(c.defaults, name))
        if name == "f_c_basis":
            text = declared.words[str(declared.default) if default else given[name]].label
        elif declared.words:
            text = list(declared.words.values())[int(getattr(c, declared.quantity))].label
        else:
            value = float(given[name] if name == "f_c_mpa" else getattr(c, declared.quantity))
            text = f"{value:.5g} {declared.unit}" if math.isfinite(value) else "wide"
        yield InputLine(declared.label, text, default)
