"""Cells that say an input in a schedule's own words: "20 ga", "2 per rib", "4000 psi LW", yes and no."""

import math
import re
from typing import Any

from surrogate.inputs.decks import GAUGE, GAUGES_MM
from surrogate.inputs.fields import CHOICES
from surrogate.tables import cells, hints
from surrogate.tables.grid import text_of

STRENGTH_CLASS = re.compile(r"(L?)C ?([0-9]{1,3})(?: ?/ ?([0-9]{1,3}))?", re.IGNORECASE)
_WEIGHT = re.compile(r"(?<![a-z])(?:[nl]wc?|(?:normal|light)[ -]?(?:weight|wt))(?![a-z])", re.IGNORECASE)
_COUNT = re.compile(
    r"((?:in )?\w+?) ?(?:no\.?|nr\.?|x|个|颗)? ?(?:studs?|dübel)? ?"
    r"(?:(?:per|/|je|pro|in each|each) ?(?:rib|trough|flute|row|rippe|肋))?"
)
_COUNTS = {"1": 1, "one": 1, "single": 1, "singles": 1, "3": 3, "three": 3, "triple": 3}
_COUNTS |= dict.fromkeys(("2", "two", "pair", "pairs", "in pairs", "double", "twin"), 2)
_RIB_ANGLES = {"90": "across", "90°": "across", "0°": "along"}


def number(cell: Any, column: str) -> float | None:
    """The number, in our units, that a cell's words stand for in this column."""
    text = text_of(cell).casefold()
    if column == "t_mm" and (gauge := GAUGE.fullmatch(text)):
        return GAUGES_MM.get(int(gauge[1]))
    if column == "n_r" and (count := _COUNT.fullmatch(text)):
        return _COUNTS.get(count[1])
    return math.nan if column == "s_long_mm" and text in ("wide", "inf") else None


def word(cell: Any, column: str, header: str = "") -> str | None:
    """Our word for a cell, or its own text if we have none. Under "Lightweight?", yes and no serve."""
    said = cells.word(cell, column)
    choices = CHOICES.get(column, ())
    if said is None or said in choices:
        return said
    if (answer := cells.yes_or_no(cell)) and (asked := _asked(header, column)):
        return asked if answer == "yes" else next(other for other in choices if other != asked)
    if column == "concrete_type":
        return weight_and_strength(said)[0] or ("normal" if STRENGTH_CLASS.fullmatch(said) else said)
    return _RIB_ANGLES.get(said, said) if column == "ribs" else said


def _asked(header: str, column: str) -> str | None:
    """The word that a yes stands for under this header."""
    kind = next(
        (kind for kind in (hints.LIGHTWEIGHT, hints.RIBS, hints.HOLES) if kind.column == column), None
    )
    if kind is None:
        return None
    default, other = CHOICES[column]
    name = hints.plain(header)
    names_default = bool(hints.DEFAULT_AS_QUESTION[column].search(name))
    names_other = any(kind.word.fullmatch(word) for word in re.findall(r"\w+", name)) or kind.phrase.search(
        name
    )
    if names_default == bool(names_other):
        return None
    return default if names_default else other


def weight_and_strength(text: str) -> tuple[str | None, str]:
    """The concrete's type, if a cell such as "4000 psi LW" or "LC30/33" states it, and the strength's text."""
    weight = _WEIGHT.search(text)
    strength = text.replace(weight[0], " ").strip(" ,;()-") if weight else text
    grade = STRENGTH_CLASS.fullmatch(strength)
    if grade and grade[1]:
        return "lightweight", strength
    # "NW or LW" and "not lightweight" state nothing.
    if weight and (grade or not strength or strength[0].isdigit()):
        return ("normal" if weight[0][0] in "nN" else "lightweight"), strength
    return None, text
