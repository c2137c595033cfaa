"""A code's limit on scope or detailing, as a record that can be listed whether it is met or not."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from surrogate.inputs.design import Mask, Values
from surrogate.rules.rule import Reason, below


class Check(NamedTuple):
    """``least <= value <= most``, wherever the check ``applies``. An open end is 0 or infinite."""

    requirement: str  # such as "h_sc ≥ 3 d"
    fault: str  # the same where it is broken: "h_sc < 3 d"
    clause: str
    value: Values
    least: Values
    most: Values
    unit: str
    applies: Mask

    @property
    def fails(self) -> Mask:
        return np.logical_and(self.applies, below(self.value, self.least) | below(self.most, self.value))

    @property
    def figures(self) -> str:
        """The value of one connection, with its limit unless the requirement states a range."""
        value = f"{self.value:.4g} {self.unit}".rstrip()
        if self.most == math.inf:
            return f"{value} (min {f'{self.least:.4g} {self.unit}'.rstrip()})"
        return value if self.least else f"{value} (max {f'{self.most:.4g} {self.unit}'.rstrip()})"


def at_least(
    name: str,
    value: Values,
    limit_text: str,
    limit: Values,
    clause: str,
    applies: Mask = True,
    unit: str = "mm",
) -> Check:
    """The check that ``value`` is at least ``limit``, which ``limit_text`` states, such as "3 d"."""
    return Check(
        f"{name} ≥ {limit_text}", f"{name} < {limit_text}", clause, value, limit, math.inf, unit, applies
    )


def at_most(
    name: str,
    value: Values,
    limit_text: str,
    limit: Values,
    clause: str,
    applies: Mask = True,
    unit: str = "mm",
) -> Check:
    """The check that ``value`` is at most ``limit``, which ``limit_text`` states, such as "85 mm"."""
    return Check(f"{name} ≤ {limit_text}", f"{name} > {limit_text}", clause, value, 0.0, limit, unit, applies)


def within(
    name: str,
    value: Values,
    range_text: str,
    limits: tuple[float, float],
    clause: str,
    applies: Mask = True,
    unit: str = "mm",
) -> Check:
    """The check that ``value`` lies within ``limits``, which ``range_text`` states, such as "16 to 25 mm"."""
    return Check(f"{name} {range_text}", f"{name} not {range_text}", clause, value, *limits, unit, applies)


def broken(checks: Iterable[Check]) -> Iterator[Reason]:
    """For each check, the connections that fail it, as a reason why they are outside a rule's range."""
    return (Reason(check.fails, check.fault) for check in checks)
