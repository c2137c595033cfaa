"""The two inputs that belong to a laboratory and that tests seldom report: uplift restraint and toughness.

Left empty, each may be anything from 0 to 1, and a model averages over that. In a known laboratory, each lies in
the narrower range that the laboratory's tests allow.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Unknown(NamedTuple):
    name: str  # of the input
    feature: str  # -1 at 0, and 1 at 1
    width_feature: str  # the width of the range in which it lies


UNKNOWNS = (
    Unknown("uplift_restraint", "restraint", "restraint_unknown"),
    Unknown("concrete_toughness", "toughness", "toughness_unknown"),
)


class Range(NamedTuple):
    """A uniform distribution with the mean and the variance of a laboratory's restraint or toughness."""

    middle: float
    width: float

    def __str__(self) -> str:
        low, high = (round(self.middle + side * self.width / 2, 2) + 0.0 for side in (-1, 1))
        return f"{self.middle:.2f}" + (f" ({low:.2f} to {high:.2f})" if low < high else "")


Ranges = Mapping[str, Range]  # by the input's name


def narrow(table: NDArray[np.float32], names: Sequence[str], ranges: Ranges) -> NDArray[np.float32]:
    """Put ``ranges`` in place of what is unknown in ``table``, whose first axis is the features ``names``."""
    for unknown in UNKNOWNS:
        if unknown.name in ranges:
            middle, width = ranges[unknown.name]
            empty = table[names.index(unknown.width_feature)]
            table[names.index(unknown.feature)] += empty * (2 * middle - 1)
            empty *= width
    return table
