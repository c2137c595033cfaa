"""Grant, Fisher and Slutter (1977): a factor for ribs across the beam on Ollgaard's resistance."""

from collections.abc import Iterator

import numpy as np

from surrogate.inputs.design import Design, Values
from surrogate.rules import aisc22, ollgaard
from surrogate.rules.check import broken
from surrogate.rules.rule import Reason, Rule, ribs_along, without_deck


def factor(c: Design) -> Values:
    """k_r, Qureshi (2.6)."""
    return np.minimum(0.85 / c.n_r**0.5 * (c.h_sc_mm - c.h_p_mm) / c.h_p_mm * c.b_0_mm / c.h_p_mm, 1.0)


def _resistance_n(c: Design, basis: str) -> Values:
    return factor(c) * ollgaard.resistance_n(c, basis)


def _limits(c: Design) -> Iterator[Reason]:
    yield from broken(aisc22.deck_checks(c))
    yield ollgaard.above_shank(c, _resistance_n(c, "mean"))


RULE = Rule("Grant et al.", _resistance_n, lambda c: [without_deck(c), ribs_along(c)], _limits)
