"""Lawson (1992): a factor for ribs across the beam that knows the stud's position."""

from collections.abc import Iterator

import numpy as np

from surrogate.inputs.design import STAGGERED, Design, Values, absolute
from surrogate.rules import ec4, materials
from surrogate.rules.rule import Reason, Rule, below, beyond, ribs_along, without_deck


def factor(c: Design) -> Values:
    """SRF, Qureshi (2.17). A staggered pair takes the mean of its two studs."""
    r_strong = np.minimum(c.b_0_mm / c.h_p_mm, 2.0)
    r_weak = np.minimum(r_strong, materials.nearest_e_mm(c) / c.h_p_mm + 1)
    weak_share = np.where(c.position == STAGGERED, 0.5, c.offset_mm < 0)
    strong, weak = (
        np.minimum(0.75 * r / c.n_r**0.5 * c.h_sc_mm / (c.h_sc_mm + c.h_p_mm), 1.0)
        for r in (r_strong, r_weak)
    )
    return strong + weak_share * (weak - strong)


def _resistance_n(c: Design, basis: str) -> Values:
    return factor(c) * ec4.solid_slab(c, basis).resistance_n


def limits(c: Design) -> Iterator[Reason]:
    """The studs and decks of the British push tests behind this rule and Hicks's."""
    yield Reason(absolute(c.d_mm - 19) > 0.1, "d not 19 mm")
    yield beyond(c.h_p_mm, 35, 80, "h_p")
    yield Reason(below(c.h_sc_mm - c.h_p_mm, 35), "h_sc - h_p < 35 mm")
    yield Reason(c.n_r > 2, "three studs")
    yield Reason(c.lightweight == 1, "lightweight concrete")


RULE = Rule("Lawson", _resistance_n, lambda c: [without_deck(c), ribs_along(c)], limits)
