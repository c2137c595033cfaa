"""Concrete damaged plasticity on the Lubliner and Lee-Fenves surface, with ductility from confinement."""

import math
from typing import NamedTuple

from surrogate.fe.jit import HALF, ONE, THIRD, TINY, ZERO, f32, inline
from surrogate.fe.settings import Constants
from surrogate.fe.vectors import Sym, Vec, clamp, contract, dot, elastic_trial, from_deviator, shift

POISSON = 0.2
_BIAXIAL_RATIO, _K_C = 1.16, 2 / 3
_ALPHA = f32((_BIAXIAL_RATIO - 1) / (2 * _BIAXIAL_RATIO - 1))
_GAMMA = f32(3 * (1 - _K_C) / (2 * _K_C - 1))
_LEAST_TENSILE_SHARE = f32(1e-3)


class Concrete(NamedTuple):
    young_mpa: float
    shear_mpa: float
    bulk_mpa: float
    f_c_mpa: float
    f_t_mpa: float
    peak_strain: float
    plasticity_number: float  # k of EN 1992-1-1 (3.14)
    crack_scale_mm: float
    crush_scale_mm: float
    residual_share: float
    tan_dilation: float
    dilation_fade: float
    confined_ductility: float
    cap_mpa: float
    interlock_mm: float


class History(NamedTuple):
    crack_mm: float  # opening
    crushing: float  # compressive plastic strain, slowed by confinement
    cohesion_mpa: float  # effective compressive yield stress
    intact: float  # one minus the crushing damage


def concrete(f_cm_mpa: float, constants: Constants) -> Concrete:
    """Properties from the mean cylinder strength, by EN 1992-1-1 Table 3.1 and Model Code 1990."""
    young = 22_000 * (f_cm_mpa / 10) ** 0.3
    f_t = min(0.3 * max(f_cm_mpa - 8, 4) ** (2 / 3), 2.12 * math.log(1 + f_cm_mpa / 10))
    f_t *= constants.tensile_factor
    peak_strain = max(min(0.7e-3 * f_cm_mpa**0.31, 2.8e-3), 1.15 * f_cm_mpa / young)
    fracture_energy = constants.fracture_energy_n_per_mm * (f_cm_mpa / 10) ** 0.7
    crushing_energy = constants.crushing_energy_factor * math.sqrt(f_cm_mpa)
    properties = Concrete(
        young_mpa=young,
        shear_mpa=young / (2 + 2 * POISSON),
        bulk_mpa=young / (3 - 6 * POISSON),
        f_c_mpa=f_cm_mpa,
        f_t_mpa=f_t,
        peak_strain=peak_strain,
        plasticity_number=1.05 * young * peak_strain / f_cm_mpa,
        crack_scale_mm=2 * fracture_energy / f_t,
        crush_scale_mm=2 / math.pi * crushing_energy / ((1 - constants.residual_share) * f_cm_mpa),
        residual_share=constants.residual_share,
        tan_dilation=math.tan(math.radians(constants.dilation_deg)),
        dilation_fade=constants.dilation_fade,
        confined_ductility=constants.confined_ductility,
        interlock_mm=constants.interlock_mm,
        cap_mpa=constants.cap_over_f_c * f_cm_mpa,
    )
    return Concrete(*map(f32, properties))


def virgin(material: Concrete) -> History:
    return History(ZERO, ZERO, f32(0.4 * material.f_c_mpa), ONE)


@inline
def _principal_shares(deviator: Sym, mises: float) -> Vec:
    """The principal deviatoric stresses over two thirds of the Mises stress, largest first."""
    (xx, yy, zz), (yz, zx, xy) = deviator
    determinant = xx * yy * zz + f32(2) * yz * zx * xy - xx * yz * yz - yy * zx * zx - zz * xy * xy
    half_angle = math.sqrt(clamp(HALF + f32(6.75) * determinant / (mises * mises * mises), ZERO, ONE))
    # cos(2/3 acos x) as a cubic that is exact on both meridians, and within 3e-4 between them
    first = HALF + half_angle * (f32(0.57415) + half_angle * (f32(-0.09338) + half_angle * f32(0.01923)))
    spread = math.sqrt(max(f32(0.75) * (ONE - first * first), ZERO))
    return first, spread - HALF * first, -spread - HALF * first


@inline
def _band_width_mm(deviator: Sym, second: float, third: float, size_mm: Vec) -> float:
    """The element's size along the largest principal stress."""
    (yz, zx, xy), a, b = deviator[1], shift(deviator[0], -second), shift(deviator[0], -third)
    weights = (
        abs(a[0] * b[0] + xy * xy + zx * zx) + TINY,
        abs(a[1] * b[1] + xy * xy + yz * yz) + TINY,
        abs(a[2] * b[2] + zx * zx + yz * yz) + TINY,
    )
    return dot(weights, size_mm) / (weights[0] + weights[1] + weights[2])


@inline
def _return_to_surface(
    m: Concrete,
    mises: float,
    pressure: float,
    lode: float,
    cohesion: float,
    tension: float,
    tan_dilation: float,
) -> tuple[float, float]:
    """The Mises stress and the pressure on the surface. Each of its two branches is linear along the return."""
    limit = (ONE - _ALPHA) * cohesion
    beta = limit / tension - (ONE + _ALPHA)
    mises_rate, pressure_rate = f32(3) * m.shear_mpa, m.bulk_mpa * tan_dilation
    largest, largest_rate = lode * mises - pressure, lode * mises_rate + pressure_rate
    cone, cone_rate = mises - f32(3) * _ALPHA * pressure - limit, mises_rate + f32(3) * _ALPHA * pressure_rate
    # Where the return crosses zero largest stress, the side of the surface tells which branch is met.
    slope = beta if cone * largest_rate < largest * cone_rate else _GAMMA
    flow = max((cone + slope * largest) / (cone_rate + slope * largest_rate), ZERO)
    apex = -limit / (f32(3) * _ALPHA + beta)
    return max(mises - mises_rate * flow, ZERO), (
        pressure + pressure_rate * flow if mises > mises_rate * flow else max(apex, pressure)
    )


@inline
def update(
    m: Concrete,
    stress: Sym,
    strain: Sym,
    bending_square: float,
    size_mm: Vec,
    band_mm: float,
    history: History,
) -> tuple[Sym, float, History]:
    """From a strain increment to the effective stress, the factor on the deviator, and the new history."""
    deviator, trial_pressure = elastic_trial(stress, strain, m.shear_mpa, m.bulk_mpa)
    compaction = max(trial_pressure - m.cap_mpa, ZERO) / m.bulk_mpa
    trial_pressure = min(trial_pressure, m.cap_mpa)
    mises_square = f32(1.5) * contract(deviator, deviator) + f32(1e-8)
    centre_mises, trial_mises = math.sqrt(mises_square), math.sqrt(mises_square + bending_square)
    shares = _principal_shares(deviator, centre_mises)
    radius = f32(2 / 3) * trial_mises
    largest, middle, least = shift(
        (shares[0] * radius, shares[1] * radius, shares[2] * radius), -trial_pressure
    )
    tensile = (max(largest, ZERO) + max(middle, ZERO) + max(least, ZERO)) / (
        abs(largest) + abs(middle) + abs(least)
    )
    confinement = history.intact * max(-largest, ZERO) / m.f_c_mpa

    opening = ONE + history.crack_mm / m.crack_scale_mm
    tension = m.f_t_mpa * max(ONE / (opening * opening * opening), _LEAST_TENSILE_SHARE)
    tan_dilation = m.tan_dilation / (ONE + m.dilation_fade * confinement + history.crack_mm / m.interlock_mm)
    mises, pressure = _return_to_surface(
        m, trial_mises, trial_pressure, f32(2 / 3) * shares[0], history.cohesion_mpa, tension, tan_dilation
    )

    distortion = (trial_mises - mises) * (THIRD / m.shear_mpa)
    swelling = (pressure - trial_pressure) * (THIRD / m.bulk_mpa)
    centre_radius = f32(2 / 3) * centre_mises
    width = _band_width_mm(deviator, shares[1] * centre_radius, shares[2] * centre_radius, size_mm)
    crack = history.crack_mm + tensile * (distortion * shares[0] + swelling) * width
    shortening = (ONE - tensile) * max(-distortion * shares[2] - swelling, ZERO) + compaction
    crushing = history.crushing + shortening / (ONE + m.confined_ductility * confinement)

    eta = min((crushing + history.cohesion_mpa / m.young_mpa) / m.peak_strain, ONE)
    k = m.plasticity_number
    cohesion = max(history.cohesion_mpa, m.f_c_mpa * eta * (k - eta) / (ONE + (k - f32(2)) * eta))
    past_peak = max(crushing - (m.peak_strain - m.f_c_mpa / m.young_mpa), ZERO) * band_mm / m.crush_scale_mm
    intact = m.residual_share + (ONE - m.residual_share) / (ONE + past_peak * past_peak)
    relaxed = mises / trial_mises
    return from_deviator(deviator, relaxed, pressure), relaxed, History(crack, crushing, cohesion, intact)
