"""A composite beam loaded step by step, past its peak, until the studs, the concrete or the steel reach a limit."""

from collections.abc import Collection
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from surrogate.beams.analysis.equilibrium import HalfBeam, NoEquilibrium, State
from surrogate.beams.analysis.model import STEEL_STRAIN_LIMIT, Model
from surrogate.beams.member import Array, Member

PEAK_PASSED = 0.01  # a drop in load by this share marks a peak
_FOLLOWED_DOWN_TO = 0.7  # of the peak
_SLIP_STEP_MM = 0.25  # or this share of the slip so far, if that is more
_SLIP_STEP_SHARE = 0.08
_STRAIN_STEP = 0.07  # of either strain limit
_STEPS = 600
_CUTS = 8
_LOAD_TOLERANCE = 1e-4


class Ending(StrEnum):
    """What ends the analysis."""

    STUDS = "studs"  # they soften until the load collapses, or reach the end of their curve
    CONCRETE = "concrete"
    STEEL = "steel"


class Point(NamedTuple):
    """The beam in equilibrium under one load."""

    load_n_per_mm: float
    deflection_mm: float
    slip_mm: Array  # at each row, from the support


@dataclass(frozen=True)
class History:
    """The beam's load-deflection path. ``at`` holds its state where it first reaches each wanted load."""

    path: list[Point]
    at: dict[float, Point]
    peak: Point
    ending: Ending

    @property
    def lowest_after_peak(self) -> float:
        loads = [point.load_n_per_mm for point in self.path]
        return min(loads[loads.index(self.peak.load_n_per_mm) :])


def follow(model: Model, wanted: Collection[float]) -> History:
    """Raise the load, and stop exactly at each of the ``wanted`` loads (N/mm) on the way.

    The peak is the highest load on the whole path, since a beam under gravity load snaps through a dip. Raises
    ``NoEquilibrium`` if the iteration fails while the load still rises.
    """
    beam = HalfBeam(model)
    limits = np.array([model.rows.slip_mm[-1], model.crushing, STEEL_STRAIN_LIMIT])
    steps = _STRAIN_STEP * limits
    state = beam.at_rest()
    demands = _demands(model, state)
    path = [_point(beam, state)]
    peak = path[0]
    at = {load: peak for load in wanted if load <= peak.load_n_per_mm * (1 + _LOAD_TOLERANCE)}
    ahead = sorted(set(wanted) - set(at))
    first_step = step = _yield_sag_mm2(model.member) / 8
    for _ in range(_STEPS):
        try:
            following, step = _advance(beam, state, step)
        except NoEquilibrium:
            break
        steps[0] = max(_SLIP_STEP_MM, _SLIP_STEP_SHARE * demands[0])
        moved = (np.abs(_demands(model, following) - demands) / steps).max()
        if moved > 2 and step > first_step / 8:
            step /= 2
            continue
        arrived = bool(ahead) and following.load_n_per_mm >= ahead[0]
        state = _at_load(beam, state, following, ahead[0]) if arrived else following
        demands = _demands(model, state)
        if (demands > limits).any():
            ending = list(Ending)[(demands / limits).argmax()]
            # Studs that break let the beam jump past the end of their curve, and that fall belongs to the path.
            fell = state.load_n_per_mm < (1 - PEAK_PASSED) * path[-1].load_n_per_mm
            return History([*path, _point(beam, state)] if fell else path, at, peak, ending)
        path.append(_point(beam, state))
        if arrived:
            at[ahead.pop(0)] = path[-1]
        if state.load_n_per_mm > peak.load_n_per_mm:
            peak = path[-1]
        if state.load_n_per_mm < _FOLLOWED_DOWN_TO * peak.load_n_per_mm:
            break
        step = max(step / max(moved, 0.7), first_step / 16)
    if path[-1] is peak:
        raise NoEquilibrium
    return History(path, at, peak, Ending.STUDS)


def _point(beam: HalfBeam, state: State) -> Point:
    return Point(state.load_n_per_mm, beam.deflection_mm(state), state.slip_mm)


def _yield_sag_mm2(member: Member) -> float:
    """The sag at which the bare steel would start to yield: a scale for the steps."""
    curvature = 2 * member.steel.f_y_mpa / member.steel.modulus_mpa / member.steel.h_mm
    return curvature * member.span_mm**3 / 30


def _demands(model: Model, state: State) -> Array:
    """The largest slip, compressive strain in the slab and tensile strain in the steel, in ``Ending``'s order."""
    slab, steel, curvature = state.strains.T
    shortening = curvature * model.member.slab_depth_mm - slab
    stretch = steel + model.wet_strain + (curvature + model.wet_curvature) * model.member.steel.h_mm
    return np.array([state.slip_mm.max(), shortening.max(), stretch.max()])


def _advance(beam: HalfBeam, state: State, step_mm2: float) -> tuple[State, float]:
    """Take one step of sag, cutting it while the iteration fails. Returns the new state and the step taken."""
    for _ in range(_CUTS):
        try:
            return beam.settle(state, beam.sag_mm2(state) + step_mm2), step_mm2
        except NoEquilibrium:
            step_mm2 /= 2
    raise NoEquilibrium


def _at_load(beam: HalfBeam, start: State, beyond: State, load: float) -> State:
    """The equilibrium under ``load``, which lies between two states, by false position on the sag."""
    below = start
    for _ in range(30):
        share = (load - below.load_n_per_mm) / (beyond.load_n_per_mm - below.load_n_per_mm)
        state = beam.settle(start, (1 - share) * beam.sag_mm2(below) + share * beam.sag_mm2(beyond))
        if abs(state.load_n_per_mm - load) <= _LOAD_TOLERANCE * load:
            break
        if state.load_n_per_mm < load:
            below = state
        else:
            beyond = state
    return state
