"""Stud steel: J2 plasticity with saturating hardening, and ductile fracture."""

import math
from typing import NamedTuple

import numpy as np

from surrogate.fe.jit import ONE, THIRD, ZERO, f32, inline
from surrogate.fe.vectors import Sym, clamp, contract, elastic_trial, from_deviator

YOUNG_MPA = 200_000.0
POISSON = 0.3
_SHEAR_MPA = f32(YOUNG_MPA / (2 + 2 * POISSON))
_BULK_MPA = f32(YOUNG_MPA / (3 - 6 * POISSON))
_HALF_HARDENING_STRAIN = 0.02
# An element's own bending yields at half the stress. At the whole, a coarse bar's plastic moment is too high.
_BENDING_WEIGHT = f32(4)


class Steel(NamedTuple):
    f_y_mpa: float
    hardening_mpa: float  # true stress gained at saturation
    fracture_mm: float  # plastic strain times element size at which no stress is left
    tension_damage: float  # how much faster tension uses up ductility than shear does


def steel(f_y_mpa: float, f_u_mpa: float, fracture_mm: float, tension_damage: float) -> Steel:
    """The hardening with which a tensile specimen peaks at ``f_u_mpa``."""
    strain = np.linspace(0.001, 0.3, 300)
    needed = (f_u_mpa * np.exp(strain) - f_y_mpa) * (strain + _HALF_HARDENING_STRAIN) / strain
    return Steel(f32(f_y_mpa), f32(needed.min()), f32(fracture_mm), f32(tension_damage))


@inline
def intact_share(stretch_mm: float, fracture_mm: float) -> float:
    """The share of the stress that is left: whole until 0.7 of the way to fracture, then falling linearly."""
    return clamp((ONE - stretch_mm / fracture_mm) * f32(1 / 0.3), ZERO, ONE)


@inline
def void_growth(triaxiality: float, in_tension: float) -> float:
    """How fast plastic strain uses up ductility: 1 in shear, more in tension, and none in compression."""
    return clamp(ONE + f32(3) * (in_tension - ONE) * triaxiality, ZERO, in_tension)


@inline
def update(
    m: Steel, stress: Sym, strain: Sym, bending_square: float, plastic_strain: float
) -> tuple[Sym, float, float, float]:
    """The new stress, the factor on the deviator, the plastic increment, and that increment's damage."""
    deviator, pressure = elastic_trial(stress, strain, _SHEAR_MPA, _BULK_MPA)
    trial_mises = math.sqrt(
        f32(1.5) * contract(deviator, deviator) + _BENDING_WEIGHT * bending_square + f32(1e-8)
    )
    strength = m.f_y_mpa + m.hardening_mpa * plastic_strain / (plastic_strain + f32(_HALF_HARDENING_STRAIN))
    flow = max(trial_mises - strength, ZERO) * (THIRD / _SHEAR_MPA)
    relaxed = min(strength / trial_mises, ONE)
    return (
        from_deviator(deviator, relaxed, pressure),
        relaxed,
        flow,
        flow * void_growth(-pressure / strength, m.tension_damage),
    )
