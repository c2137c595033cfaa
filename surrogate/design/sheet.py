"""The calculation sheet: the resistance of one stud, clause by clause."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from surrogate.curves import MAX_SLIP_MM
from surrogate.design import codes, predicted, reliability, values
from surrogate.design.drawing import HEIGHT, WIDTH, drawings
from surrogate.design.schedules import labels_of
from surrogate.design.title_block import (
    Reading,
    TitleBlock,
    check_count,
    connection_lines,
    readings_of,
)
from surrogate.inputs import batch
from surrogate.inputs.batch import Connections
from surrogate.inputs.design import SOLID, STAGGERED, OneDesign
from surrogate.inputs.fields import INPUT_COLUMNS
from surrogate.model.predictor import Predictor
from surrogate.notation.units import KIP_KN
from surrogate.output.report import render
from surrogate.rules import aisc22, beta, ec4
from surrogate.rules.rule import GAMMA_V
from surrogate.tables.chunk import Chunk


class SheetOptions(NamedTuple):
    block: TitleBlock = TitleBlock()
    code: str | None = None  # None shows both
    gamma_v: float = GAMMA_V
    research: bool = True


class Chart(NamedTuple):
    """The frame and the scales of the sheet's load-slip chart, which turn mm and kN into SVG pixels."""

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
    connections: Connections,
    predictor: Predictor | None = None,
    remarks: Sequence[str] | None = None,
    *,
    project: str = "",
    by: str = "",
    checked: str = "",
    date: str = "",
    code: str | None = None,
    gamma_v: float = GAMMA_V,
    research: bool = True,
) -> str:
    """Write the calculation of a stud's resistance, a page for each connection, in mm, MPa and kN.

    Parameters
    ----------
    connections : Connection, list of them, or DataFrame
        A column ``id`` or ``name`` titles the page.
    predictor : Predictor, optional
        The default is the shipped model.
    remarks : list of str, optional
        A line for each connection's notes.
    project, by, checked, date : str
        For the title block. The date is today's unless given.
    code : {"ec4", "aisc22"}, optional
        Show only that code.
    gamma_v : float
        EN 1994's partial factor, where a national annex changes it.
    research : bool
        False leaves out the model's values.

    Returns
    -------
    str
        An HTML file that needs nothing else.

    Examples
    --------
    >>> html = studslip.calculation_sheet(stud, project="Mill Lane", code="ec4", research=False)
    """
    frame = batch.to_frame(connections)
    readings = [Reading(remark) for remark in remarks or [""] * len(frame)]
    options = SheetOptions(TitleBlock(project, by, checked, date), code, gamma_v, research)
    return sheets(frame, predictor or predicted.shipped(), readings, options)


def table_sheets(chunks: Sequence[Chunk], predictor: Predictor, options: SheetOptions | None = None) -> str:
    """The sheets of a user's valid rows, each with what the reader had to say about it."""
    frame = pd.concat([chunk.valid_rows() for chunk in chunks])
    readings = readings_of(chunks)
    return sheets(frame, predictor, [readings[row] for row in frame.index], options or SheetOptions())


def sheets(
    frame: pd.DataFrame, predictor: Predictor, readings: Sequence[Reading], options: SheetOptions
) -> str:
    """The HTML of a page for each row."""
    check_count(frame)
    design = batch.to_design(frame)
    results = values.value_columns(frame, predictor, options.gamma_v)
    inputs = frame[[name for name in INPUT_COLUMNS if name in frame]]
    numbers = frame.index + 1 if frame.index.dtype.kind == "i" else range(1, len(frame) + 1)
    pages = []
    for place, label in enumerate(labels_of(frame)):
        c = batch.take(design, place)
        result = results.iloc[place]
        lines = connection_lines(dict(inputs.iloc[place]), c, readings[place].concrete)
        heading = {
            "title": label or f"Connection {numbers[place]}",
            "inputs": list(lines),
            "result": dict(result),
        }
        research = _research(inputs.iloc[[place]], c, result, predictor) if options.research else {}
        pages.append(heading | _by_the_codes(c, readings[place].remark, options) | research)
    return render(
        "design/sheets.html",
        sheets=pages,
        block=options.block.dated(),
        codes=codes.chosen(options.code),
        research=options.research,
        version=predictor.version,
        width=WIDTH,
        height=HEIGHT,
        kip_kn=KIP_KN,
        last_slip_mm=MAX_SLIP_MM,
        stud_cov=values.STUD_COV,
        indices=(reliability.CHARACTERISTIC_INDEX, reliability.DESIGN_INDEX),
    )


def stud_working(c: OneDesign, gamma_v: float) -> dict[str, object]:
    """What the templates of the two codes need to work out one stud."""
    return {
        "c": c,
        "ribs": "solid" if c.slab == SOLID else "along" if c.ribs_along else "across",
        "staggered": c.position == STAGGERED,
        "ec4": ec4.terms(c, gamma_v=gamma_v),
        "aisc": aisc22.terms(c),
        "weak": aisc22.position_unknown(c),
    }


def _by_the_codes(c: OneDesign, remark: str, options: SheetOptions) -> dict[str, object]:
    chosen = codes.chosen(options.code)
    assumed = [text for holds, text in aisc22.assumptions(c) if holds and "aisc22" in chosen]
    return stud_working(c, options.gamma_v) | {
        "drawings": drawings(c),
        "checks": {
            code.title: [check for check in code.checks(c) if check.applies] for code in chosen.values()
        },
        "notes": [*assumed, *filter(None, [remark])],
    }


def _research(
    connection: pd.DataFrame, c: OneDesign, result: pd.Series, predictor: Predictor
) -> dict[str, object]:
    of_the_codes = {values.CAVEAT, *(text for _, text in aisc22.assumptions(c))}
    notes = result["notes"].partition("defaults: ")[0].split("; ")
    sheet: dict[str, object] = {
        "beta": float(beta.factor(c)),
        "model_notes": [
            note for note in notes if note and note not in of_the_codes and "outside its range" not in note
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
