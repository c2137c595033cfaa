"""What a beam has besides its connection, declared once for the reader, the command, the route and the page."""

import math
from typing import NamedTuple

import pandas as pd

from surrogate.errors import InputError, Problem


class BeamInput(NamedTuple):
    name: str
    label: str  # on a form; _{x} is a subscript
    unit: str
    help: str
    limits: tuple[float, float]
    example: float
    aliases: str = ""  # users' headers: lower case, letters and digits only, parted by spaces
    required: bool = True


BEAM_INPUTS = (
    BeamInput("span_m", "Span L", "m", "Span between the two supports", (2, 40), 7.5, "span beamspan"),
    BeamInput(
        "b_eff_mm",
        "Slab width b_{eff}",
        "mm",
        "Effective width of the slab",
        (200, 10_000),
        1875,
        "beff effectivewidth",
    ),
    BeamInput(
        "pitch_mm",
        "Pitch of the rows",
        "mm",
        "Distance between rows of studs along the beam",
        (50, 3000),
        300,
        "pitch studpitch rowpitch",
    ),
    BeamInput(
        "load_kn_per_m",
        "Load",
        "kN/m",
        "All the uniform load that the composite section carries, its own weight included",
        (0, 2000),
        25,
        "load loadknperm udl lineload uniformload",
    ),
    BeamInput(
        "steel_h_mm", "Steel depth h", "mm", "Depth of the I-section", (80, 2000), 300, "steeldepth beamdepth"
    ),
    BeamInput(
        "steel_b_mm", "Flange width b", "mm", "Width of both flanges", (40, 1000), 150, "flangewidth bf"
    ),
    BeamInput(
        "steel_t_f_mm",
        "Flange t_{f}",
        "mm",
        "Thickness of both flanges",
        (4, 130),
        10.7,
        "flangethickness tf",
    ),
    BeamInput("steel_t_w_mm", "Web t_{w}", "mm", "Thickness of the web", (3, 80), 7.1, "webthickness tw"),
    BeamInput(
        "steel_f_y_mpa",
        "Steel yield f_{y}",
        "MPa",
        "Nominal yield strength of the section; EN 1994 ends at S460",
        (185, 460),
        275,
        "steelfy beamfy",
    ),
    BeamInput(
        "steel_r_mm",
        "Root radius r",
        "mm",
        "Root radius of a rolled section. Default: 0, plates alone",
        (0, 50),
        15,
        "rootradius",
        required=False,
    ),
)
BEAM_COLUMNS = tuple(declared.name for declared in BEAM_INPUTS)
_OTHER_UNITS = {"m": {"mm": 0.001}, "mm": {"metres": 1000, "inches": 25.4}, "MPa": {"ksi": 6.89476}}


def read_numbers(frame: pd.DataFrame, declared: BeamInput, problems: list[Problem]) -> list[float]:
    """One column's values, NaN where empty or bad. Its faults are added to ``problems``, by row from 1."""
    if declared.name not in frame:
        if declared.required and len(frame):
            raise InputError([Problem(None, declared.name, "is required, but there is no such column")])
        return [math.nan] * len(frame)
    if frame.columns.tolist().count(declared.name) > 1:
        raise InputError([Problem(None, declared.name, "appears more than once")])
    cells = frame[declared.name]
    values = pd.to_numeric(cells.astype(str), errors="coerce").astype(float).tolist()
    for row, (cell, value) in enumerate(zip(cells, values, strict=True)):
        if cause := _fault(declared, "" if pd.isna(cell) else str(cell), value):
            problems.append(Problem(row + 1, declared.name, cause))
            values[row] = math.nan
    return values


def _fault(declared: BeamInput, text: str, value: float) -> str:
    low, high = declared.limits
    if not text:
        return "is required" if declared.required else ""
    if math.isnan(value):
        return f"{text[:40]!r} is not a number"
    if low <= value <= high:
        return ""
    cause = f"{value:g} is outside the {low:g} to {high:g} {declared.unit} that the beam covers"
    for other, factor in _OTHER_UNITS.get(declared.unit, {}).items():
        if low <= value * factor <= high:
            return f"{cause}; is it in {other}?"
    return cause
