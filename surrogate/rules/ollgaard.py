"""Ollgaard, Slutter and Fisher (1971): resistance in a solid slab, and a load-slip law."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from surrogate.inputs.design import Design, Values
from surrogate.rules import materials
from surrogate.rules.rule import Reason, Rule, below, beyond, with_deck


def resistance_n(c: Design, basis: str) -> Values:
    """Q_u, Qureshi (2.1). It has no term for the stud's steel."""
    f_c = materials.f_c_mpa(c, basis)
    return (
        0.5 * materials.shank_area_mm2(c.d_mm) * (f_c * materials.e_c_aisc_mpa(f_c, c.density_kg_m3)) ** 0.5
    )


def ollgaard_load_kn(q_m_kn: ArrayLike, slip_mm: ArrayLike) -> NDArray[np.float64]:
    """Give Ollgaard's curve Q = Q_m (1 - exp(-0.709 s))^0.4, which is odd in s.

    Parameters
    ----------
    q_m_kn : float or array
        The resistance, in kN.
    slip_mm : float or array
        The slips, in mm. The two broadcast.

    Returns
    -------
    array
        The loads, in kN.

    Examples
    --------
    >>> studslip.ollgaard_load_kn(100, [1, 6]).round(1).tolist()
    [76.3, 99.4]
    """
    slip = np.asarray(slip_mm, dtype=float)
    return np.asarray(q_m_kn, dtype=float) * np.sign(slip) * (-np.expm1(-0.709 * abs(slip))) ** 0.4


def above_shank(c: Design, resistance: Values) -> Reason:
    """Flag a mean resistance above the shank's tensile strength, for an equation that has no upper bound."""
    return Reason(resistance > materials.shank_area_mm2(c.d_mm) * c.f_u_mpa, "above the shank's A f_u")


def _limits(c: Design) -> Iterator[Reason]:
    yield beyond(c.d_mm, 15.8, 19.1, "d")
    yield Reason(below(c.h_sc_mm, 4 * c.d_mm), "h_sc < 4 d")
    yield above_shank(c, resistance_n(c, "mean"))


RULE = Rule("Ollgaard et al.", resistance_n, lambda c: [with_deck(c)], _limits)
