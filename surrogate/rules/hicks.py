"""Hicks (2007): an interim factor for pairs of studs in trapezoidal ribs across the beam."""

from collections.abc import Iterator

import numpy as np

from surrogate.inputs.design import REENTRANT, Design, Values
from surrogate.rules import ec4, lawson
from surrogate.rules.rule import Reason, Rule, ribs_along, without_deck


def factor(c: Design) -> Values:
    """k for two studs in a rib, Qureshi (2.18)."""
    return np.minimum(0.37 * c.b_0_mm / c.h_p_mm * (c.h_sc_mm / c.h_p_mm - 1), 0.75)


def _resistance_n(c: Design, basis: str) -> Values:
    return factor(c) * ec4.solid_slab(c, basis).resistance_n


def _exclusions(c: Design) -> Iterator[Reason]:
    yield without_deck(c)
    yield ribs_along(c)
    yield Reason(c.n_r != 2, "for pairs only")


def _limits(c: Design) -> Iterator[Reason]:
    yield from lawson.limits(c)
    yield Reason(c.slab == REENTRANT, "re-entrant deck")


RULE = Rule("Hicks", _resistance_n, _exclusions, _limits)
