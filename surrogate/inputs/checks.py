"""The checks that refuse a connection that cannot be built. Each serves both floats and arrays."""

import math
from collections.abc import Iterator, Mapping

import numpy as np
from numpy.typing import NDArray

from surrogate.inputs.design import (
    CENTRAL,
    FAVOURABLE,
    HEAD_DIAMETER_OVER_D,
    REENTRANT,
    SOLID,
    STAGGERED,
    TRAPEZOIDAL,
    UNFAVOURABLE,
    WELD_DIAMETER_OVER_D,
    Design,
    Floats,
    Mask,
    Ops,
    Values,
    absolute,
)
from surrogate.inputs.fields import DECK_SIZES, INPUTS, LIMITS

# Where it is broken, the column to blame, and the cause as a format string over ``Design``.
Check = tuple[Mask, str, str]

# Codes draw the line at 2,000 or 2,200 kg/m³, so around there the stated type is believed.
_LIGHTEST_NORMAL_KG_M3 = 2000
_HEAVIEST_LIGHTWEIGHT_KG_M3 = 2250
_ROUNDING_MM = 1e-6
# By our unit: those that a value outside its limits may be in, with their size in ours.
_OTHER_UNITS: dict[str, dict[str, float]] = {
    "mm": {"inches": 25.4, "metres": 1000},
    "MPa": {"psi": 0.00689476, "ksi": 6.89476, "Pa": 1e-6},
    "kg/m³": {"pcf": 16.0185, "kN/m³": 101.972, "t/m³": 1000},
    "": {"per cent": 0.01},
}


def outside_limits(name: str, values: Floats) -> NDArray[np.bool_]:
    """Which of an array of ``values`` the input ``name`` cannot take. An empty one is not among them."""
    low, high = LIMITS[name]
    outside = (values < low) | (values > high)
    return outside | (np.floor(values) < values) if INPUTS[name].whole else outside


def limit_cause(name: str, value: float) -> str:
    """Why ``value`` is outside the limits of the input ``name``, with the unit that it suggests."""
    if not math.isfinite(value):
        return f"{value} is not a finite number"
    low, high = LIMITS[name]
    if INPUTS[name].whole:
        return f"{value:g} is not a whole number from {low} to {high}"
    unit = INPUTS[name].unit
    cause = f"{value:g} is outside {low:g} to {high:g} {unit}".rstrip()
    for other, factor in _OTHER_UNITS[unit].items():
        if low / factor < value <= high / factor:
            return f"{cause}; is it in {other}?"
    return cause


def faults(given: Mapping[str, Values], c: Design, ops: Ops) -> Iterator[Check]:
    """Each physical check of the inputs ``given`` and their design ``c``, the most basic first."""
    solid = c.slab == SOLID
    deck = c.slab != SOLID
    if ops.any(deck):
        for name in ("h_p_mm", "b_0_mm", "t_mm"):
            yield deck & ops.empty(given[name]), name, "is required for a deck"
    if ops.any(solid):
        yield from _solid_slab(given, solid, ops)
    yield from _materials(c)
    yield from _heights(c)
    if ops.any(deck):
        yield from _rib(c, deck, ops)
    yield from _spacings(c, ops)


def overflows_trough(c: Design, ops: Ops) -> Mask:
    """Whether the row is wider than the trough that it stands across, with ribs along the beam."""
    row_mm = (c.n_r - 1) * c.s_y_mm + c.d_mm
    return (c.ribs_along == 1) & (row_mm > ops.minimum(c.b_top_mm, c.b_bot_mm) + _ROUNDING_MM)


def _solid_slab(given: Mapping[str, Values], solid: Mask, ops: Ops) -> Iterator[Check]:
    yield (
        solid & ops.empty(given["slab"]) & ((given["b_0_mm"] > 0) | (given["t_mm"] > 0)),
        "h_p_mm",
        "is required for a deck, and b_0_mm or t_mm says that there is one",
    )
    for name in DECK_SIZES:
        yield solid & (given[name] > 0), name, "belongs to a deck, but the slab is solid"
    yield solid & (given["position"] > CENTRAL), "position", "needs a deck, but the slab is solid"


def _materials(c: Design) -> Iterator[Check]:
    yield c.f_y_mpa > c.f_u_mpa, "f_y_mpa", "{f_y_mpa:g} MPa is above the tensile strength of {f_u_mpa:g} MPa"
    yield (
        (c.lightweight == 1) & (c.density_kg_m3 > _HEAVIEST_LIGHTWEIGHT_KG_M3),
        "concrete_type",
        "lightweight contradicts the density of {density_kg_m3:g} kg/m³",
    )
    yield (
        (c.lightweight == 0) & (c.density_kg_m3 < _LIGHTEST_NORMAL_KG_M3),
        "concrete_type",
        "normal contradicts the density of {density_kg_m3:g} kg/m³",
    )


def _heights(c: Design) -> Iterator[Check]:
    yield c.h_sc_mm < 2 * c.d_mm, "h_sc_mm", "{h_sc_mm:g} mm is less than twice the diameter of {d_mm:g} mm"
    yield c.h_sc_mm <= c.h_p_mm, "h_sc_mm", "a {h_sc_mm:g} mm stud does not rise above the {h_p_mm:g} mm deck"
    yield (
        c.slab_depth_mm < c.h_sc_mm,
        "slab_depth_mm",
        "{slab_depth_mm:g} mm does not cover the {h_sc_mm:g} mm stud",
    )


def _rib(c: Design, deck: Mask, ops: Ops) -> Iterator[Check]:
    trapezoidal = c.slab == TRAPEZOIDAL
    reentrant = c.slab == REENTRANT
    yield (
        trapezoidal & (c.b_top_mm < c.b_bot_mm),
        "b_top_mm",
        "a trapezoidal rib is widest at the top, but {b_top_mm:g} mm is less than {b_bot_mm:g} mm",
    )
    yield (
        reentrant & (c.b_top_mm > c.b_bot_mm),
        "b_top_mm",
        "a re-entrant rib is narrowest at the top, but {b_top_mm:g} mm is more than {b_bot_mm:g} mm",
    )
    yield (
        trapezoidal & (absolute(c.b_top_mm + c.b_bot_mm - 2 * c.b_0_mm) > 0.2 * c.b_0_mm),
        "b_0_mm",
        "{b_0_mm:g} mm is not the mean of the rib widths, {b_top_mm:g} and {b_bot_mm:g} mm",
    )
    yield (
        reentrant & (absolute(c.b_top_mm - c.b_0_mm) > 0.1 * c.b_0_mm),
        "b_0_mm",
        "{b_0_mm:g} mm is not the least width of the re-entrant rib, {b_top_mm:g} mm",
    )
    narrowest = ops.minimum(c.b_top_mm, c.b_bot_mm)
    yield (
        deck & (narrowest < WELD_DIAMETER_OVER_D * c.d_mm),
        "b_0_mm",
        "the trough is too narrow for a {d_mm:g} mm stud and its weld",
    )
    yield (
        deck & (absolute(c.offset_mm) + c.d_mm / 2 > narrowest / 2 + _ROUNDING_MM),
        "e_mm",
        "{e_mm:g} mm puts the {d_mm:g} mm stud into the web of the {b_0_mm:g} mm trough",
    )
    contradicted = (
        ((c.position == FAVOURABLE) & (c.offset_mm <= 0))
        | ((c.position == UNFAVOURABLE) & (c.offset_mm >= 0))
        | ((c.position == CENTRAL) & (absolute(c.offset_mm) > c.b_0_mm / 10 + _ROUNDING_MM))
    )
    yield (
        deck & contradicted,
        "e_mm",
        "{e_mm:g} mm contradicts the position in a {b_0_mm:g} mm trough: large is F, small is U",
    )
    yield (c.position == STAGGERED) & (c.n_r != 2), "n_r", "must be 2 for a staggered pair"


def _spacings(c: Design, ops: Ops) -> Iterator[Check]:
    row = c.n_r > 1
    if ops.any(row):
        head_mm = HEAD_DIAMETER_OVER_D * c.d_mm
        if ops.any(c.ribs_along):
            yield (
                overflows_trough(c._replace(s_y_mm=head_mm), ops),
                "n_r",
                "{n_r:g} studs of {d_mm:g} mm do not fit side by side in the {b_0_mm:g} mm trough",
            )
            yield (
                overflows_trough(c, ops),
                "s_y_mm",
                "{n_r:g} studs at {s_y_mm:g} mm do not fit across the {b_0_mm:g} mm trough",
            )
        apart_squared = c.s_y_mm**2 + (c.position == STAGGERED) * (2 * c.offset_mm) ** 2
        yield (
            row & (apart_squared < head_mm**2),
            "s_y_mm",
            "at {s_y_mm:g} mm the heads of {d_mm:g} mm studs overlap",
        )
    yield (
        c.s_long_mm < 2 * c.d_mm,
        "s_long_mm",
        "{s_long_mm:g} mm is less than twice the diameter of {d_mm:g} mm",
    )
    yield (
        c.slab_width_mm < (c.n_r - 1) * c.s_y_mm + 4 * c.d_mm,
        "slab_width_mm",
        "{slab_width_mm:g} mm leaves less than two diameters beside the studs",
    )
