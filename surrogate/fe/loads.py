"""What acts on the model from outside: the drive, the normal load, and the restraint against uplift.

Each concerns a few degrees of freedom, which are listed by their place in the flattened nodal arrays.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from surrogate.fe.blocks import NODE_STRIDE, Floats, Pointer
from surrogate.fe.jit import HALF, ZERO, inline
from surrogate.fe.vectors import clamp

Array = NDArray[np.float64]


class Pattern(NamedTuple):
    """A few degrees of freedom, with a factor for each."""

    places: NDArray[np.uint32]
    factors: Floats


class Restraint(NamedTuple):
    """Springs that resist uplift, and slide at a force that follows the driving force, as friction does."""

    limits: Pattern  # the sliding force, per unit of the driving force
    stiffness_n_per_mm: Floats
    force_n: Floats


class Loads(NamedTuple):
    drive: Pattern  # motion per unit of slip
    pressing: Pattern  # applied force per unit of the driving force
    restraint: Restraint


def pattern(factors: Array) -> Pattern:
    """The entries of a (node, axis) array that are not zero."""
    nodes, axes = np.nonzero(factors)
    return Pattern((nodes * NODE_STRIDE + axes).astype(np.uint32), factors[nodes, axes].astype(np.float32))


def restraint(limits: Array, stiffness_n_per_mm: Array) -> Restraint:
    """From two (node, axis) arrays."""
    stiffness = stiffness_n_per_mm[np.nonzero(limits)].astype(np.float32)
    return Restraint(pattern(limits), stiffness, np.zeros_like(stiffness))


@inline
def drive(driven: Pattern, increment: Pointer, slip_mm: float) -> None:
    for i in range(len(driven.places)):
        increment[driven.places[i]] = driven.factors[i] * slip_mm


@inline
def driving_force(driven: Pattern, force: Pointer) -> float:
    total_n = ZERO
    for i in range(len(driven.places)):
        total_n += driven.factors[i] * force[driven.places[i]]
    return total_n


@inline
def press(pressing: Pattern, increment: Pointer, force: Pointer, driving_n: float) -> float:
    """Apply the normal load. Returns the work that it did in this step."""
    work = ZERO
    for i in range(len(pressing.places)):
        load_n = pressing.factors[i] * driving_n
        force[pressing.places[i]] -= load_n
        work += load_n * increment[pressing.places[i]]
    return work


@inline
def hold_down(springs: Restraint, increment: Pointer, force: Pointer, driving_n: float) -> float:
    """Apply the restraint. Returns the work that it took in this step."""
    work = ZERO
    for i in range(len(springs.force_n)):
        place = springs.limits.places[i]
        before_n = springs.force_n[i]
        limit_n = springs.limits.factors[i] * max(driving_n, ZERO)
        after_n = clamp(before_n + springs.stiffness_n_per_mm[i] * increment[place], ZERO, limit_n)
        springs.force_n[i] = after_n
        force[place] += after_n
        work += HALF * (before_n + after_n) * increment[place]
    return work
