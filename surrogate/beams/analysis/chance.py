"""The chance that a beam carries one load, over the uncertainty of its studs' strength and slip.

A full analysis for each of many stud curves would be slow, so this is a shooting method at that one load. The moment
in each cell is then known, and the slip strain there depends only on the interface force, so it is tabulated once.
A trial slip at the support is marched to mid-span: each row adds its force, and each length of beam takes off some
slip. Equilibrium needs zero slip at mid-span. If any trial ends at zero or above, a smaller one ends at zero exactly,
and the beam carries the load.

The curve is scaled by one lognormal factor on its loads and by another, independent one on its slips, for all
studs alike. For each slip factor, bisection finds the least strength that suffices.
"""

from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from surrogate.beams.analysis.model import STEEL_STRAIN_LIMIT, Fibres, Model
from surrogate.beams.member import Array

_FORCES = 64
_CURVATURES = np.append(0, np.geomspace(0.3, 80, 31))  # over that of first yield
_SWEEP = np.linspace(0, 1, 40)
_TRIALS = np.linspace(0, 1, 21)[1:] ** 1.5  # of the largest slip allowed
_SLIP_SCORES = np.linspace(-2.4, 2.4, 9)
_WEIGHTS = np.exp(-(_SLIP_SCORES**2) / 2) / np.exp(-(_SLIP_SCORES**2) / 2).sum()
_FURTHEST_SCORE = 4.0
_BISECTIONS = 7


class Scatter(NamedTuple):
    """The uncertainty of the studs' strength and slip, as standard deviations of their logarithms."""

    weaker: float
    stronger: float
    slip: float


class Chances(NamedTuple):
    """Two probabilities under one load."""

    carries: float  # that the beam carries it
    within_capacity: float  # that it carries the load with no row past its slip capacity


class _Stretch(NamedTuple):
    """The length of beam from one row of studs to the next, or to mid-span."""

    slip_lost_mm: Array  # at each of the tabulated forces
    least_force_n: float  # below which a strain limit is passed


def chances(model: Model, load_n_per_mm: float, capacity_mm: float, scatter: Scatter) -> Chances:
    """The probability that the beam carries the load, given the scatter of its studs' strength and slip.

    ``capacity_mm`` is the slip capacity on the median curve.
    """
    forces_n, stretches = _tabulate(model, load_n_per_mm)
    slip_factor = np.exp(scatter.slip * _SLIP_SCORES)[:, None]
    last_mm = model.rows.slip_mm[-1] * np.minimum(slip_factor, 1)
    # By criterion, slip factor and trial.
    trials_mm = np.stack([last_mm, np.minimum(capacity_mm * slip_factor, last_mm)]) * _TRIALS
    weak = np.full((*trials_mm.shape[:2], 1), -_FURTHEST_SCORE)
    strong = -weak
    for _ in range(_BISECTIONS):
        score = (weak + strong) / 2
        strength = np.exp(score * np.where(score < 0, scatter.weaker, scatter.stronger))
        slip_mm = trials_mm.copy()
        force_n = np.zeros_like(slip_mm)
        for curve_n, (lost_mm, least_n) in zip(model.rows.force_n, stretches, strict=True):
            force_n += strength * np.interp(slip_mm / slip_factor, model.rows.slip_mm, curve_n)
            slip_mm -= np.interp(force_n, forces_n, lost_mm)
            if least_n:
                slip_mm[force_n < least_n] = -1.0
        carries = (slip_mm >= 0).any(axis=-1, keepdims=True)
        weak = np.where(carries, weak, score)
        strong = np.where(carries, score, strong)
    anyhow, within = np.vectorize(NormalDist().cdf)(-(weak + strong)[..., 0] / 2)
    return Chances(float(_WEIGHTS @ np.maximum(anyhow, within)), float(_WEIGHTS @ within))


def _tabulate(model: Model, load_n_per_mm: float) -> tuple[Array, list[_Stretch]]:
    """A grid of interface forces, and the slip that each length of beam takes up at each of them."""
    member, steel = model.member, model.member.steel
    yield_strain = steel.f_y_mpa / steel.modulus_mpa
    curvatures = _CURVATURES * 2 * yield_strain / steel.h_mm
    crushed = np.full(1, -model.crushing)
    slab_n = -float(model.slab.respond(crushed, np.zeros(1), np.zeros(1)).value[0] @ model.slab.moments[:, 0])
    forces_n = np.linspace(0, 0.999 * min(steel.area_mm2 * steel.f_y_mpa, slab_n), _FORCES)

    # Each material's strain at the interface and its moment, by curvature and force.
    bending = curvatures[:, None]
    slab_sweep = bending * member.slab_depth_mm - _SWEEP**2 * (
        bending * member.slab.depth_mm + model.crushing
    )
    steel_sweep = yield_strain - (1 - _SWEEP) ** 1.5 * (bending * steel.h_mm + yield_strain)
    slab_strain, slab_moment = _by_force(model.slab, slab_sweep, curvatures, forces_n, sign=-1)
    steel_table = _by_force(model.steel, steel_sweep, curvatures, forces_n, sign=1)

    # An unpropped beam's steel has the wet load's curvature besides the slab's. By cell, curvature and force:
    place = np.interp(model.wet_curvature[:, None] + curvatures, curvatures, np.arange(len(curvatures)))
    steel_strain, steel_moment = (_between_lines(table, place) for table in steel_table)
    moment = slab_moment + steel_moment
    total = (model.wet_curvature[:, None] + curvatures)[..., None]
    slip_rate = slab_strain - steel_strain + model.wet_strain[:, None, None]
    strained = np.maximum(
        (bending * member.slab_depth_mm - slab_strain) / model.crushing,
        (steel_strain + total * steel.h_mm) / STEEL_STRAIN_LIMIT,
    )

    wanted = model.moment_nmm(load_n_per_mm)[:, None, None]
    upper = (moment < wanted).sum(axis=1, keepdims=True).clip(1, len(curvatures) - 1)

    def ends(table: Array) -> tuple[Array, Array]:
        return np.take_along_axis(table, upper - 1, axis=1), np.take_along_axis(table, upper, axis=1)

    low, high = ends(moment)
    share = np.maximum(wanted - low, 0) / np.maximum(high - low, 1.0)
    rate, used = ((start + share * (end - start))[:, 0] for start, end in map(ends, (slip_rate, strained)))
    # A negative rate, with slip growing towards mid-span, occurs only in trials whose slip is already too large.
    lost_mm = np.maximum(rate, 0) * model.length_mm[:, None]
    least_n = np.array([_least_force_n(forces_n, each) for each in used])
    cells = model.inside - np.pad(model.inside[1:], ((0, 1), (0, 0)))  # between each row and the next
    stretches = map(_Stretch, cells @ lost_mm, (cells * least_n).max(axis=1))
    return forces_n, list(stretches)


def _by_force(
    fibres: Fibres, sweep: Array, curvatures: Array, forces_n: Array, sign: int
) -> tuple[Array, Array]:
    """One material's interface strain and moment, by curvature and axial force.

    ``sweep`` holds trial strains for each curvature, in the order of rising force, and is interpolated.
    """
    stress = fibres.respond(sweep, curvatures[:, None], np.zeros(1)).value
    force, moment = sign * stress @ fibres.moments[:, 0], stress @ fibres.moments[:, 1]
    strain_at, moment_at = (
        np.array([np.interp(forces_n, *line) for line in zip(force, values, strict=True)])
        for values in (sweep, moment)
    )
    return strain_at, moment_at


def _between_lines(table: Array, place: Array) -> Array:
    lower = np.minimum(place.astype(int), len(table) - 2)
    return table[lower] + (place - lower)[..., None] * np.diff(table, axis=0)[lower]


def _least_force_n(forces_n: Array, used: Array) -> float:
    """The least interface force at which the section stays within a strain limit."""
    first = int((used <= 1).argmax())
    if used[first] > 1:
        return np.inf
    return float(np.interp(1, used[[first, first - 1]], forces_n[[first, first - 1]])) if first else 0.0
