"""What every design rule has in common: mean, characteristic and design values, and a range of validity."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from surrogate.errors import InputError
from surrogate.inputs.design import ARRAY_OPS, FLOAT_OPS, SOLID, Design, Mask, Ops, Values

BASES = ("mean", "characteristic", "design")
"""The words that ``basis`` takes, as in ``apply_rules(stud, basis="design")``."""
GAMMA_V = 1.25


class Reason(NamedTuple):
    """Why a rule does not apply, or is outside its range: the ``rows`` concerned, and the ``text`` for notes."""

    rows: Mask
    text: str


def texts_at(reasons: Iterable[Reason], row: int) -> list[str]:
    """The text of each reason that is true of one row of a table."""
    return [text for rows, text in reasons if np.asarray(rows)[row]]


class RuleResult(NamedTuple):
    """One rule's resistance per stud, for each connection."""

    kn: NDArray[np.float64]  # NaN where the rule does not apply
    in_range: NDArray[np.bool_]  # it applies, and no limit is broken
    empty: tuple[Reason, ...]  # why it does not apply: one reason for each such connection
    outside: tuple[Reason, ...]  # the limits that are broken where it does apply


@dataclass(frozen=True)
class Rule:
    """A design rule. Call it with a ``Design`` and a basis."""

    label: str
    resistance_n: Callable[[Design, str], Values]  # before the partial factor
    exclusions: Callable[[Design], Iterable[Reason]]
    limits: Callable[[Design], Iterable[Reason]]
    remark: str = ""  # follows its name in the notes, wherever it applies
    # Detailing rules for a real beam. A push-out test that breaks them still counts as within the rule's range.
    detailing: Callable[[Design], Iterable[Reason]] = lambda _: ()

    def __call__(self, design: Design, basis: str = "mean") -> RuleResult:
        factor = partial_factor(basis)
        design = Design(*(np.asarray(values, dtype=float) for values in design))
        # Excluded rows are computed too, and may divide by a deck height of 0.
        with np.errstate(divide="ignore", invalid="ignore"):
            kn = self.resistance_n(design, basis) / (1000 * factor)
            limits = list(self.limits(design))
        applies = np.ones(np.shape(design.d_mm), dtype=bool)
        empty = []
        for rows, text in self.exclusions(design):
            empty.append(Reason(rows & applies, text))
            applies = applies & ~rows
        in_range = applies
        for rows, _ in limits:
            in_range = in_range & ~rows
        outside = tuple(Reason(rows & applies, text) for rows, text in limits)
        return RuleResult(np.where(applies, kn, np.nan), np.asarray(in_range), tuple(empty), outside)

    def with_detailing(self, design: Design, basis: str = "mean") -> RuleResult:
        """The result, whose ``outside`` also lists the detailing rules that are broken."""
        result = self(design, basis)
        applies = ~np.isnan(result.kn)
        broken = (Reason(rows & applies, text) for rows, text in self.detailing(design))
        return result._replace(outside=(*result.outside, *broken))


def partial_factor(basis: str) -> float:
    """gamma_V on the design basis, else 1."""
    if basis not in BASES:
        raise InputError(f"the basis {basis!r} is not one of {', '.join(BASES)}")
    return GAMMA_V if basis == "design" else 1.0


def ops_for(c: Design) -> Ops:
    """NumPy's operations for arrays, and the far quicker built-in ones for a single connection's floats."""
    return ARRAY_OPS if isinstance(c.d_mm, np.ndarray) else FLOAT_OPS


def below(values: Values, limit: Values) -> Mask:
    """Whether ``values`` are under ``limit`` by more than rounding, so that 3 x 19.05 mm is not below 3 d."""
    return values < limit * (1 - 1e-9)


def beyond(values: Values, low: float, high: float, name: str, unit: str = " mm") -> Reason:
    """Flag the connections whose ``values`` lie outside ``low`` to ``high``."""
    return Reason(below(values, low) | below(high, values), f"{name} not {low:g} to {high:g}{unit}")


def ribs_across(c: Design) -> Mask:
    """Whether there is a deck whose ribs run across the beam."""
    return (c.slab != SOLID) & (c.ribs_along == 0)


def without_deck(c: Design) -> Reason:
    """Exclude solid slabs, for a rule that covers only decks."""
    return Reason(c.slab == SOLID, "for decks only")


def with_deck(c: Design) -> Reason:
    """Exclude decks, for a rule that covers only solid slabs."""
    return Reason(c.slab != SOLID, "for solid slabs only")


def ribs_along(c: Design) -> Reason:
    """Exclude ribs that run along the beam."""
    return Reason(c.ribs_along == 1, "not for ribs along the beam")


def three_in_a_rib(c: Design) -> Reason:
    """Exclude more than two studs in a rib."""
    return Reason((c.slab != SOLID) & (c.n_r > 2), "not for three studs in a rib")


def lightweight(c: Design) -> Reason:
    """Exclude lightweight concrete."""
    return Reason(c.lightweight == 1, "not for lightweight concrete")
