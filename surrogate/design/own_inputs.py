"""Inputs that describe no stud or slab, such as a beam's span or the flange width for layouts."""

import math
from typing import NamedTuple

import pandas as pd

from surrogate.errors import InputError, Problem

_OTHER_UNITS = {
    "m": {"mm": 0.001, "feet": 0.3048},
    "mm": {"metres": 1000, "inches": 25.4},
    "MPa": {"ksi": 6.89476},
    "kN/m²": {"psf": 0.0478803},
}


class OwnInput(NamedTuple):
    """An input that takes a number within ``limits``, one of ``words``, or with neither any text."""

    name: str
    label: str  # on a form; _{x} is a subscript
    help: str
    unit: str = ""
    limits: tuple[float, float] | None = None
    words: tuple[str, ...] = ()
    whole: bool = False
    required: bool = False
    default: str = ""  # in words

    @property
    def description(self) -> str:
        unit = f", {self.unit}" if self.unit else ""
        return f"{self.help}{unit}" + (f". Default: {self.default}" if self.default else "")


FLANGE = OwnInput("steel_b_mm", "Flange width b", "Width of the top flange", "mm", (40, 1000))


def cells_of(frame: pd.DataFrame, declared: OwnInput) -> list[str]:
    """One column as text. An empty cell, or a column that is not there, gives empty text."""
    if declared.name not in frame:
        if declared.required and len(frame):
            raise InputError([Problem(None, declared.name, "is required, but there is no such column")])
        return [""] * len(frame)
    if frame.columns.tolist().count(declared.name) > 1:
        raise InputError([Problem(None, declared.name, "appears more than once")])
    return ["" if pd.isna(cell) else str(cell).strip() for cell in frame[declared.name].tolist()]


def read_numbers(frame: pd.DataFrame, declared: OwnInput, problems: list[Problem]) -> list[float]:
    """One column's values, NaN where empty or bad. Its faults are added to ``problems``, by row from 1."""
    values = []
    for row, text in enumerate(cells_of(frame, declared), 1):
        value = _number(text)
        if cause := _fault(declared, text, value):
            problems.append(Problem(row, declared.name, cause))
        values.append(math.nan if cause else value)
    return values


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def _fault(declared: OwnInput, text: str, value: float) -> str:
    assert declared.limits
    low, high = declared.limits
    if not text:
        return "is required" if declared.required else ""
    if math.isnan(value):
        return f"{text[:40]!r} is not a number"
    if low <= value <= high:
        return f"{value:g} is not a whole number" if declared.whole and value % 1 else ""
    cause = f"{value:g} is outside {low:g} to {high:g} {declared.unit}".rstrip()
    for other, factor in _OTHER_UNITS.get(declared.unit, {}).items():
        if value and low <= value * factor <= high:
            return f"{cause}; is it in {other}?"
    return cause
