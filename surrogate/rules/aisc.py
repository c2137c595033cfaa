"""AISC 360-05: one equation for solid slabs and for ribs across the beam."""

from collections.abc import Iterator

import numpy as np

from surrogate.inputs.connection import SOLID, Design
from surrogate.rules import materials, ollgaard
from surrogate.rules.rule import Reason, Rule, Values, below, beyond

# AISC takes the specified minimum strength, which is 65 ksi for the usual studs.
SPECIFIED_F_U_MPA = 450.0


def r_p(e_mm: Values, d_mm: Values) -> Values:
    """Position factor R_p in a deck, by the clear distance from the shank to mid-height of the web."""
    return np.where(below(e_mm - d_mm / 2, 50), 0.6, 0.75)


def _resistance_n(c: Design, basis: str) -> Values:
    """Q_n, Qureshi (4.13). A staggered pair takes the mean of its two studs."""
    concrete = ollgaard.resistance_n(c, basis)
    shank = materials.shank_area_mm2(c.d_mm) * materials.f_u_mpa(c, basis, SPECIFIED_F_U_MPA)
    r_g = np.where(c.n_r == 2, 0.85, 1.0)
    far, near = (
        np.minimum(concrete, np.where(c.slab == SOLID, 1.0, r_g * r_p(e_mm, c.d_mm)) * shank)
        for e_mm in (c.e_mm, materials.nearest_e_mm(c))
    )
    return (far + near) / 2


def deck_limits(c: Design) -> Iterator[Reason]:
    """The American limits on a deck, which follow Grant et al.'s tests."""
    deck = c.slab != SOLID
    yield Reason(deck & (c.d_mm > 19.1), "d > 19 mm in a deck")
    yield Reason(c.h_p_mm > 76.2, "h_p > 76 mm")
    yield Reason(deck & (c.b_0_mm < 50), "b_0 < 50 mm")
    yield Reason(deck & below(c.h_sc_mm - c.h_p_mm, 38), "h_sc - h_p < 38 mm")


def _limits(c: Design) -> Iterator[Reason]:
    yield Reason(below(c.h_sc_mm, 4 * c.d_mm), "h_sc < 4 d")
    yield beyond(c.f_cm_mpa, 29, 78, "f_cm", " MPa")  # f'c from 21 to 70 MPa
    yield Reason(below(c.s_long_mm, 6 * c.d_mm), "s_long < 6 d")
    yield from deck_limits(c)


RULE = Rule("AISC 2005", _resistance_n, lambda c: (), _limits)
