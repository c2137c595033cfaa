"""AISC 360-05, superseded by ``aisc22``: one equation for solid slabs and for decks."""

from collections.abc import Iterator

import numpy as np

from surrogate.inputs.design import SOLID, Design, Values
from surrogate.rules import aisc22, materials, ollgaard
from surrogate.rules.check import broken
from surrogate.rules.rule import Reason, Rule, below


def r_p(c: Design, e_mm: Values) -> Values:
    """Position factor R_p. In ribs across the beam it goes by the clear distance from the shank to the web."""
    across = np.where(below(e_mm - c.d_mm / 2, 50), 0.6, 0.75)
    return np.select([c.slab == SOLID, c.ribs_along == 1], [1.0, 0.75], across)


def _resistance_n(c: Design, basis: str) -> Values:
    """Q_n, Qureshi (4.13). A staggered pair takes the mean of its two studs."""
    concrete = ollgaard.resistance_n(c, basis)
    shank = materials.shank_area_mm2(c.d_mm) * materials.f_u_mpa(c, basis, aisc22.F_U_CAP_MPA)
    r_g = aisc22.r_g(c)
    far = np.minimum(concrete, r_g * r_p(c, c.e_mm) * shank)
    near = np.minimum(concrete, r_g * r_p(c, materials.nearest_e_mm(c)) * shank)
    return (far + near) / 2


def _limits(c: Design) -> Iterator[Reason]:
    return broken(aisc22.scope(c))


RULE = Rule(
    "AISC 2005", _resistance_n, lambda c: (), _limits, "is the 2005 edition (the code in force is aisc22)"
)
