"""A beam's inputs besides its studs and slab, declared once for the reader, command, route and page."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import pandas as pd

from surrogate.design.codes import CODES, GAMMA_V_LIMITS
from surrogate.design.own_inputs import FLANGE, OwnInput, cells_of, read_numbers
from surrogate.errors import Problem

_AREA = ("kN/m²", (0, 100))
_LINE = ("kN/m", (0, 2000))
_POINT = ("kN", (0, 10_000))
_FACTOR = ("", (1, 2))
_SPAN_OVER = ("", (100, 2000))

GROUPS: dict[str, tuple[OwnInput, ...]] = {
    "Beam": (
        OwnInput("code", "Code", "The design code", words=tuple(CODES), default="ec4"),
        OwnInput(
            "propped", "Propped", "Whether it is propped during the pour", words=("yes", "no"), default="yes"
        ),
        OwnInput("section", "Section", "A rolled IPE, HE, UB, UC or W section, in place of the plate sizes"),
        OwnInput("steel_grade", "Grade", "S275, S355, A992 and so on, in place of steel_f_y_mpa"),
        OwnInput("span_m", "Span L", "Span between the two supports", "m", (2, 40), required=True),
        OwnInput("spacing_m", "Spacing", "Distance between beams, for b_eff and area loads", "m", (0.7, 25)),
        OwnInput(
            "studs",
            "Studs on the span",
            "Studs on the whole span, in place of pitch_mm",
            "",
            (4, 1200),
            whole=True,
        ),
        OwnInput(
            "pitch_mm",
            "or pitch of the rows",
            "Distance between rows of studs along the beam",
            "mm",
            (50, 3000),
        ),
    ),
    "Loads": (
        OwnInput(
            "dead_kn_per_m2",
            "Dead, with the slab",
            "Unfactored dead load, with the slab but not the steel",
            *_AREA,
        ),
        OwnInput(
            "super_dead_kn_per_m2",
            "or superimposed",
            "Unfactored dead load without the slab and the steel",
            *_AREA,
        ),
        OwnInput("live_kn_per_m2", "Live", "Unfactored live load", *_AREA),
        OwnInput(
            "point_count",
            "Point loads",
            "How many equal loads divide the span equally",
            "",
            (0, 20),
            whole=True,
        ),
        OwnInput("point_dead_kn", "Each, dead", "Unfactored dead part of each point load", *_POINT),
        OwnInput("point_live_kn", "Each, live", "Unfactored live part of each point load", *_POINT),
    ),
    "Other loads": (
        OwnInput("dead_kn_per_m", "Dead line load", "Unfactored dead line load, without the steel", *_LINE),
        OwnInput("super_dead_kn_per_m", "or superimposed", "The same without the slab", *_LINE),
        OwnInput("live_kn_per_m", "Live line load", "Unfactored live line load", *_LINE),
        OwnInput(
            "construction_kn_per_m2",
            "Construction",
            "Unfactored live load during the pour",
            *_AREA,
            default="0.75; 1.2, or 25 psf, for aisc22",
        ),
        OwnInput(
            "load_kn_per_m",
            "Design line load",
            "All the uniform load, own weight included, taken as given in place of dead and live",
            *_LINE,
        ),
        OwnInput("point_load_kn", "Design point load", "Each point load, taken as given", *_POINT),
    ),
    "Section by its plates": (
        OwnInput("steel_h_mm", "Steel depth h", "Depth of the I-section", "mm", (80, 2000)),
        FLANGE,
        OwnInput("steel_t_f_mm", "Flange t_{f}", "Thickness of the top flange", "mm", (4, 130)),
        OwnInput("steel_t_w_mm", "Web t_{w}", "Thickness of the web", "mm", (3, 80)),
        OwnInput(
            "steel_r_mm", "Root radius r", "Root radius of a rolled section", "mm", (0, 50), default="0"
        ),
        OwnInput(
            "steel_f_y_mpa", "Steel yield f_{y}", "Nominal yield strength of the section", "MPa", (185, 525)
        ),
        OwnInput(
            "steel_b_bot_mm",
            "Bottom flange b",
            "Width of the bottom flange",
            "mm",
            (40, 1000),
            default="the top's",
        ),
        OwnInput(
            "steel_t_f_bot_mm",
            "Bottom t_{f}",
            "Thickness of the bottom flange",
            "mm",
            (4, 130),
            default="the top's",
        ),
    ),
    "Details and factors": (
        OwnInput(
            "b_eff_mm", "Slab width b_{eff}", "Effective width", "mm", (200, 10_000), default="from spacing_m"
        ),
        OwnInput(
            "rib_pitch_mm",
            "Pitch of the ribs",
            "Distance between the deck's ribs",
            "mm",
            (75, 1000),
            default="the deck's",
        ),
        OwnInput("camber_mm", "Camber", "Camber at mid-span", "mm", (0, 500), default="what is needed"),
        OwnInput(
            "transverse_mm2_per_m",
            "Transverse steel",
            "Reinforcement that crosses the beam, of 500 MPa",
            "mm²/m",
            (0, 20_000),
            default="what is needed",
        ),
        OwnInput(
            "unbraced_m",
            "Unbraced in the pour",
            "Length between lateral restraints during the pour",
            "m",
            (0, 40),
            default="0 under ribs across, else between the point loads",
        ),
        OwnInput(
            "live_limit",
            "Live: span over",
            "Span over the deflection allowed under live load",
            *_SPAN_OVER,
            default="360",
        ),
        OwnInput(
            "total_limit",
            "Total: span over",
            "Span over the total deflection allowed, less the camber",
            *_SPAN_OVER,
            default="250; 240 for aisc22",
        ),
        OwnInput(
            "gamma_g", "Dead factor γ_{G}", "Factor on dead load", *_FACTOR, default="1.35; 1.2 for aisc22"
        ),
        OwnInput(
            "gamma_q", "Live factor γ_{Q}", "Factor on live load", *_FACTOR, default="1.5; 1.6 for aisc22"
        ),
        OwnInput(
            "gamma_m0", "Steel γ_{M0}", "EN partial factor for the steel, also as γ_M1", *_FACTOR, default="1"
        ),
        OwnInput("gamma_c", "Concrete γ_{C}", "EN partial factor for the concrete", *_FACTOR, default="1.5"),
        OwnInput(
            "gamma_v", "Stud γ_{V}", "EN partial factor for the studs", "", GAMMA_V_LIMITS, default="1.25"
        ),
    ),
}
BEAM_INPUTS = {declared.name: declared for group in GROUPS.values() for declared in group}
PLATES = ("steel_h_mm", "steel_b_mm", "steel_t_f_mm", "steel_t_w_mm")
_TRUTH = {"true": "yes", "false": "no"}


class Refused(Exception):
    """A beam that cannot be checked, with the column to blame and the cause."""


class Given(NamedTuple):
    """One beam's own inputs, without the empty ones."""

    numbers: Mapping[str, float]
    words: Mapping[str, str]

    def has(self, *names: str) -> bool:
        """Whether any of these is given."""
        return any(name in self.numbers or name in self.words for name in names)

    def number(self, name: str, default: float = 0.0) -> float:
        return self.numbers.get(name, default)


def read(frame: pd.DataFrame, problems: list[Problem]) -> list[Given]:
    """Each row's inputs. Faults are added to ``problems``, by row from 1."""
    present = [declared for name, declared in BEAM_INPUTS.items() if name in frame or declared.required]
    numbers = {each.name: read_numbers(frame, each, problems) for each in present if each.limits}
    words = {each.name: _read_words(frame, each, problems) for each in present if not each.limits}
    return [
        Given(
            {name: values[row] for name, values in numbers.items() if not math.isnan(values[row])},
            {name: texts[row] for name, texts in words.items() if texts[row]},
        )
        for row in range(len(frame))
    ]


def _read_words(frame: pd.DataFrame, declared: OwnInput, problems: list[Problem]) -> list[str]:
    cells = cells_of(frame, declared)
    if not declared.words:
        return cells
    words = [_TRUTH.get(cell.casefold(), cell.casefold()) for cell in cells]
    for row, word in enumerate(words):
        if word and word not in declared.words:
            cause = f"{cells[row][:40]!r} is not one of {', '.join(declared.words)}"
            problems.append(Problem(row + 1, declared.name, cause))
    return words
