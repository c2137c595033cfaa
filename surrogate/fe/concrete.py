"""Concrete damaged plasticity on the Lubliner and Lee-Fenves surface, with ductility from confinement.

The stress is an effective one, which the element multiplies by the intact share of the concrete. With q the
Mises stress, p the pressure and σ the largest principal stress, the concrete is elastic while

    F = q - 3 α p + κ σ - (1 - α) c < 0.

The cohesion c is the compressive yield stress. Where σ is compressive, κ is the constant γ. Where it is
tensile, κ is β = (1 - α) c / t - (1 + α), so that plain tension yields at the tensile strength t that is left.
Plastic flow follows the Drucker-Prager potential q - p tan ψ.
"""

import math
from typing import NamedTuple

from surrogate.fe.jit import HALF, ONE, THIRD, TINY, ZERO, f32, inline
from surrogate.fe.settings import Constants
from surrogate.fe.vectors import Sym, Vec, clamp, contract, dot, elastic_trial, from_deviator, scale, shift
from surrogate.inputs.defaults import LIGHTWEIGHT_BELOW_KG_M3

POISSON = 0.2
_BIAXIAL_RATIO = 1.16
_K_C = 2 / 3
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


def concrete(f_cm_mpa: float, density_kg_m3: float, constants: Constants) -> Concrete:
    """From the mean cylinder strength and the density, by EN 1992-1-1 (Table 3.1, 11.3) and Model Code 1990."""
    density = min(density_kg_m3 / LIGHTWEIGHT_BELOW_KG_M3, 1)
    eta_1 = 0.4 + 0.6 * density
    young = 22_000 * (f_cm_mpa / 10) ** 0.3 * density**2
    # The code's 0.3 f_ck^(2/3), restated in f_cm: a laboratory's concrete has no margin of 8 MPa.
    f_ctm = min(0.25 * f_cm_mpa ** (2 / 3), 2.12 * math.log(1 + f_cm_mpa / 10))
    f_t = constants.tensile_factor * eta_1 * f_ctm
    peak_strain = max(min(0.7e-3 * f_cm_mpa**0.31, 2.8e-3), 1.15 * f_cm_mpa / young)
    fracture_energy = constants.fracture_energy_n_per_mm * (f_cm_mpa / 10) ** 0.7 * eta_1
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
        cap_mpa=constants.cap_over_f_c * f_cm_mpa * density**constants.cap_density_exponent,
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
    yz, zx, xy = deviator[1]
    # The diagonal of (S - second) (S - third) is in proportion to the squares of that stress's direction cosines.
    a = shift(deviator[0], -second)
    b = shift(deviator[0], -third)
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
    """From the trial Mises stress and pressure to those on the surface. ``lode`` is (σ + p) / q.

    A plastic multiplier λ shrinks the deviator without turning it, and raises the pressure:

        q = q_trial - 3 G λ,    p = p_trial + K tan ψ λ,    σ = lode q - p.

    F is therefore linear in λ on each side of σ = 0, and F = 0 is solved in one step.
    """
    limit = (ONE - _ALPHA) * cohesion
    beta = limit / tension - (ONE + _ALPHA)
    # Each rate is how fast its quantity falls with λ, or for the pressure rises.
    mises_rate = f32(3) * m.shear_mpa
    pressure_rate = m.bulk_mpa * tan_dilation
    largest = lode * mises - pressure
    largest_rate = lode * mises_rate + pressure_rate
    cone = mises - f32(3) * _ALPHA * pressure - limit  # F without its term in σ
    cone_rate = mises_rate + f32(3) * _ALPHA * pressure_rate
    # If the cone's part reaches zero before σ does, the surface is met while σ is still tensile.
    slope = beta if cone * largest_rate < largest * cone_rate else _GAMMA
    flow = max((cone + slope * largest) / (cone_rate + slope * largest_rate), ZERO)
    # A return that would take q below zero ends at the surface's apex, in equal tension all round.
    apex = -limit / (f32(3) * _ALPHA + beta)
    new_pressure = pressure + pressure_rate * flow if mises > mises_rate * flow else max(apex, pressure)
    return max(mises - mises_rate * flow, ZERO), new_pressure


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
    """From a strain increment to the effective stress, the factor on the deviator, and the new history.

    The strengths are those at the start of the step, which is very small.
    """
    # 1. The elastic trial. Pressure above the cap collapses the pores, and that strain is plastic.
    deviator, trial_pressure = elastic_trial(stress, strain, m.shear_mpa, m.bulk_mpa)
    compaction = max(trial_pressure - m.cap_mpa, ZERO) / m.bulk_mpa
    trial_pressure = min(trial_pressure, m.cap_mpa)

    # 2. Its invariants. The element's bending stress adds to q in quadrature, so that both yield together.
    mises_square = f32(1.5) * contract(deviator, deviator) + f32(1e-8)
    centre_mises = math.sqrt(mises_square)
    trial_mises = math.sqrt(mises_square + bending_square)
    shares = _principal_shares(deviator, centre_mises)
    radius = f32(2 / 3) * trial_mises
    largest, middle, least = shift(scale(shares, radius), -trial_pressure)
    # Lee and Fenves's weight: 1 if every principal stress is tensile, and 0 if none is.
    tensile = (max(largest, ZERO) + max(middle, ZERO) + max(least, ZERO)) / (
        abs(largest) + abs(middle) + abs(least)
    )
    confinement = history.intact * max(-largest, ZERO) / m.f_c_mpa

    # 3. The return. Across a crack of opening w, t = f_t / (1 + w / w_0)³, whose area f_t w_0 / 2 is the
    # fracture energy. Dilation fades under confinement, and as the crack's faces part.
    opening = ONE + history.crack_mm / m.crack_scale_mm
    tension = m.f_t_mpa * max(ONE / (opening * opening * opening), _LEAST_TENSILE_SHARE)
    tan_dilation = m.tan_dilation / (ONE + m.dilation_fade * confinement + history.crack_mm / m.interlock_mm)
    mises, pressure = _return_to_surface(
        m, trial_mises, trial_pressure, f32(2 / 3) * shares[0], history.cohesion_mpa, tension, tan_dilation
    )

    # 4. The principal plastic strains are λ times each share, plus a third of the plastic change of volume.
    # The largest opens the crack, over the element's width across it. The least crushes.
    distortion = (trial_mises - mises) * (THIRD / m.shear_mpa)  # λ
    swelling = (pressure - trial_pressure) * (THIRD / m.bulk_mpa)
    centre_radius = f32(2 / 3) * centre_mises
    width = _band_width_mm(deviator, shares[1] * centre_radius, shares[2] * centre_radius, size_mm)
    crack = history.crack_mm + tensile * (distortion * shares[0] + swelling) * width
    shortening = (ONE - tensile) * max(-distortion * shares[2] - swelling, ZERO) + compaction
    crushing = history.crushing + shortening / (ONE + m.confined_ductility * confinement)

    # 5. The cohesion hardens along EN 1992-1-1 (3.14), in which η is the strain over that at the peak.
    eta = min((crushing + history.cohesion_mpa / m.young_mpa) / m.peak_strain, ONE)
    k = m.plasticity_number
    cohesion = max(history.cohesion_mpa, m.f_c_mpa * eta * (k - eta) / (ONE + (k - f32(2)) * eta))

    # 6. Past the peak, a shortening u leaves 1 / (1 + (u / u_0)²) of the strength above the residual.
    # That curve's area is π u_0 / 2, which sets u_0 from the crushing energy.
    past_peak = max(crushing - (m.peak_strain - m.f_c_mpa / m.young_mpa), ZERO) * band_mm / m.crush_scale_mm
    intact = m.residual_share + (ONE - m.residual_share) / (ONE + past_peak * past_peak)
    relaxed = mises / trial_mises
    return from_deviator(deviator, relaxed, pressure), relaxed, History(crack, crushing, cohesion, intact)
