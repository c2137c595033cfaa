"""Steel under one normal and one shear stress: von Mises, with linear kinematic hardening. N and mm."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

E_MPA = 210_000.0
G_MPA = E_MPA / (2 * (1 + 0.3))
HARDENING_MPA = 0.01 * E_MPA

# Arrays hold (normal, shear) along their first axis, then elements and fibres.
_MISES_WEIGHTS = np.array([1.0, 3.0])[:, None, None]
_RETURN_ITERATIONS = 4


class Fibres(NamedTuple):
    """The response of every fibre to a strain."""

    stress_mpa: Array
    plastic_strain: Array
    tangent_mpa: Array  # d(stress)/d(strain): normal-normal, normal-shear, shear-shear


def mises_mpa(stress_mpa: Array) -> Array:
    return np.sqrt(stress_mpa[0] ** 2 + 3 * stress_mpa[1] ** 2)


def respond(strain: Array, plastic_strain: Array, moduli_mpa: Array, f_y_mpa: Array) -> Fibres:
    """Backward-Euler return from the last step's plastic strain, with the consistent tangent."""
    weights = _MISES_WEIGHTS
    # Stress relative to the centre of the yield surface.
    trial = moduli_mpa * (strain - plastic_strain) - HARDENING_MPA / weights * plastic_strain
    rates = weights * moduli_mpa + HARDENING_MPA
    size = mises_mpa(trial)
    yielding = size > f_y_mpa
    multiplier = np.maximum(size / f_y_mpa - 1, 0) / rates.max(axis=0)
    for _ in range(_RETURN_ITERATIONS):
        shrink = 1 / (1 + rates * multiplier)
        relative = shrink * trial
        size = mises_mpa(relative)
        slope = np.where(yielding, (weights * rates * shrink * relative**2).sum(axis=0), np.inf)
        # Newton's method on 1 / size, which is nearly linear in the multiplier.
        multiplier = multiplier + (size / f_y_mpa - 1) * size**2 / slope
    plastic_strain = plastic_strain + multiplier * weights * relative
    flow = weights * moduli_mpa * shrink * relative
    diagonal = moduli_mpa * (1 - multiplier * weights * shrink * moduli_mpa) - flow**2 / slope
    tangent = np.array([diagonal[0], -flow[0] * flow[1] / slope, diagonal[1]])
    return Fibres(moduli_mpa * (strain - plastic_strain), plastic_strain, tangent)
