"""Bonilla et al. (2012): a solid slab, with factors for the stud's height, size and spacing."""

from collections.abc import Iterator
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from surrogate.inputs.design import Design, Values
from surrogate.rules import ec4, materials
from surrogate.rules.rule import Reason, Rule, below, beyond, lightweight, with_deck

# The paper cites ACI 318 for E_c but prints no density. This coefficient is the one its Table 7 implies.
_E_C_OVER_ROOT_F_C = 4800.0


def height_factor(d_mm: Values, f_c_mpa: Values, h_over_d: Values) -> Values:
    """Bonilla's factor α for the stud's height, from his Table 3."""
    return _interpolate("bonilla_alpha.csv", d_mm, f_c_mpa, h_over_d)


def spacing_factor(d_mm: Values, f_c_mpa: Values, spacing_over_d: Values) -> Values:
    """Bonilla's factor γ for the studs' spacing, from his Table 4."""
    return _interpolate("bonilla_gamma.csv", d_mm, f_c_mpa, spacing_over_d)


def concrete_n(c: Design, f_c_mpa: Values) -> Values:
    """The resistance of the concrete: the first term of Bonilla's equation (6)."""
    size_factor = np.where(below(19.05, c.d_mm), 0.32, 0.37)  # his beta
    return (
        height_factor(c.d_mm, f_c_mpa, c.h_sc_mm / c.d_mm)
        * size_factor
        * spacing_factor(c.d_mm, f_c_mpa, c.s_long_mm / c.d_mm)
        * materials.shank_area_mm2(c.d_mm)
        * (f_c_mpa * _E_C_OVER_ROOT_F_C * f_c_mpa**0.5) ** 0.5
    )


def _resistance_n(c: Design, basis: str) -> Values:
    shank = ec4.shank_n(c.d_mm, materials.f_u_mpa(c, basis, ec4.F_U_CAP_MPA))
    return np.minimum(concrete_n(c, materials.f_c_mpa(c, basis)), shank)


def _limits(c: Design) -> Iterator[Reason]:
    yield beyond(c.d_mm, 9.5, 25.4, "d")
    yield beyond(c.f_cm_mpa, 20, 40, "f_cm", " MPa")
    yield Reason(below(c.h_sc_mm, 2.6 * c.d_mm), "h_sc < 2.6 d")
    yield Reason(below(c.s_long_mm, 5 * c.d_mm), "s_long < 5 d")


@cache
def _table(name: str) -> tuple[list[NDArray[np.float64]], NDArray[np.float64]]:
    rows = np.loadtxt(Path(__file__).with_name("published") / name, delimiter=",", skiprows=1)
    axes = [np.unique(column) for column in rows.T[:3]]
    return axes, rows[:, 3].reshape([len(axis) for axis in axes])


def _interpolate(name: str, *point: Values) -> Values:
    """Trilinear within a table, and its nearest edge beyond. SciPy is not in the base install."""
    axes, factors = _table(name)
    sides = []
    for axis, values in zip(axes, point, strict=True):
        place = np.interp(values, axis, np.arange(len(axis)))
        low = np.minimum(place.astype(int), len(axis) - 2)
        sides.append([(low, 1 - (place - low)), (low + 1, place - low)])
    return sum(factors[i, j, k] * u * v * w for (i, u), (j, v), (k, w) in product(*sides))


RULE = Rule("Bonilla et al.", _resistance_n, lambda c: [with_deck(c), lightweight(c)], _limits)
