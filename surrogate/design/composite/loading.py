"""A composite beam loaded step by step, past its peak, until something gives out."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from surrogate.design.composite.equilibrium import HalfBeam, NoEquilibrium, State
from surrogate.design.composite.laws import Law, StudRow
from surrogate.design.composite.member import STEEL_MODULUS_MPA, Array, Member

CRUSHING_STRAIN = 0.0035  # up to C50/60
STEEL_STRAIN_LIMIT = 0.05  # EN 1993-1-5 C.8
# A beam whose load has fallen by this share has had its peak, whatever hardening may bring later.
_PEAK_PASSED = 0.01
_FOLLOWED_DOWN_TO = 0.7  # of the peak
_SLIP_STEP_MM = 0.2
_STRAIN_STEP = 0.04  # of either strain limit
_STEPS = 600
_CUTS = 8
_LOAD_TOLERANCE = 1e-5


class Ending(StrEnum):
    """What ends the rise of the load."""

    STUDS = "studs"  # they soften until the load falls, or reach the end of their curve
    CONCRETE = "concrete"
    STEEL = "steel"


class Point(NamedTuple):
    """The beam in equilibrium under one load."""

    load_n_per_mm: float
    deflection_mm: float
    slip_mm: Array  # at each row, from the support
    force_n: Array  # on each row


@dataclass(frozen=True)
class History:
    """The whole path. ``at`` has the point of each wanted load that the beam reaches before its peak."""

    path: list[Point]
    at: dict[float, Point]
    peak: Point
    ending: Ending


def follow(
    member: Member,
    steel: Law,
    concrete: Law,
    row: StudRow,
    wanted: Iterable[float],
    crushing: float = CRUSHING_STRAIN,
) -> History:
    """Raise a uniform load from nothing, and stop exactly at each of the ``wanted`` loads (N/mm) on the way.

    Raises ``NoEquilibrium`` if the iteration fails before the peak.
    """
    beam = HalfBeam(member, steel, concrete, row)
    limits = np.array([row.slip_mm[-1], crushing, STEEL_STRAIN_LIMIT])
    steps = np.array([_SLIP_STEP_MM, _STRAIN_STEP * crushing, _STRAIN_STEP * STEEL_STRAIN_LIMIT])
    state = beam.at_rest()
    path = [_point(beam, state)]
    peak = path[0]
    at = {0.0: peak}
    ahead = sorted(set(wanted) - {0.0})
    first_step = step = _yield_sag_mm2(member) / 12
    fallen = False
    for _ in range(_STEPS):
        try:
            following, step = _advance(beam, state, step)
        except NoEquilibrium:
            if not fallen:
                raise
            break
        moved = np.abs(_demands(member, following) - _demands(member, state)) / steps
        if moved.max() > 2 and step > first_step / 8:
            step /= 2
            continue
        arrived = not fallen and bool(ahead) and following.load_n_per_mm >= ahead[0]
        state = _at_load(beam, state, following, ahead[0]) if arrived else following
        used = _demands(member, state) / limits
        if used.max() > 1:
            ending = Ending.STUDS if fallen else list(Ending)[used.argmax()]
            return History(path, at, peak, ending)
        path.append(_point(beam, state))
        if arrived:
            at[ahead.pop(0)] = path[-1]
        if not fallen and state.load_n_per_mm > peak.load_n_per_mm:
            peak = path[-1]
        fallen = fallen or state.load_n_per_mm < (1 - _PEAK_PASSED) * peak.load_n_per_mm
        if state.load_n_per_mm < _FOLLOWED_DOWN_TO * peak.load_n_per_mm:
            break
        step = max(step / max(moved.max(), 0.8), first_step / 16)
    if not fallen:
        raise NoEquilibrium
    return History(path, at, peak, Ending.STUDS)


def crushing_strain(f_ck_mpa: float, lightweight_kg_m3: float | None) -> float:
    """The ultimate strain of concrete, by EN 1992-1-1 Tables 3.1 and 11.3.1."""
    normal = min(CRUSHING_STRAIN, 0.0026 + 0.035 * (max(90 - f_ck_mpa, 0) / 100) ** 4)
    return normal * (0.4 + 0.6 * lightweight_kg_m3 / 2200) if lightweight_kg_m3 else normal


def _point(beam: HalfBeam, state: State) -> Point:
    return Point(state.load_n_per_mm, beam.deflection_mm(state), state.slip_mm, state.rows.value)


def _yield_sag_mm2(member: Member) -> float:
    """The sag at which the bare steel would start to yield: a scale for the steps."""
    curvature = 2 * member.steel.f_y_mpa / STEEL_MODULUS_MPA / member.steel.h_mm
    return curvature * member.span_mm**3 / 30


def _demands(member: Member, state: State) -> Array:
    """The largest slip, shortening of the slab's top and stretch of the steel's bottom, as in ``Ending``."""
    slab, steel, curvature = state.strains.T
    shortening = curvature * member.slab_depth_mm - slab
    stretch = steel + curvature * member.steel.h_mm
    return np.array([state.slip_mm.max(), shortening.max(), stretch.max()])


def _advance(beam: HalfBeam, state: State, step_mm2: float) -> tuple[State, float]:
    """The next equilibrium, and the step that led to it, which is cut while the iteration fails."""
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
