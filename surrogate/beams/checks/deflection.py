"""Deflection in stages: the wet slab on the steel of an unpropped beam, and the rest on the composite section."""

import math
from typing import NamedTuple

from surrogate.beams.checks.code import DesignCode, Section
from surrogate.beams.checks.working import DEFLECTION, Check, Step

LIVE_LIMIT = 360.0


class Deflections(NamedTuple):
    """The deflections at mid-span in mm, stage by stage, with no camber taken off."""

    wet_mm: float  # under steel and slab
    live_mm: float
    total_mm: float
    camber_needed_mm: float
    check: Check | None  # None if only a total load is given, which may be a factored one
    steps: list[Step]


def deflections(code: DesignCode, middle: Section) -> Deflections:
    """The beam's elastic deflections by one code. ``middle`` is its section at mid-span."""
    beam, loads, steel = code.beam, code.beam.loads, code.steel
    stiffness = code.stiffness(middle)
    composite = steel.modulus_mpa * stiffness.second_moment_mm4
    wet_mm = loads.wet.deflection_mm(
        composite if beam.propped else steel.modulus_mpa * steel.second_moment_mm4
    )
    later_mm = loads.service.plus(loads.wet, -1).deflection_mm(composite)
    total_mm = wet_mm + later_mm + stiffness.shrinkage_mm
    stages = f"Own weight, on the {'composite section' if beam.propped else 'steel alone'}: {_mm(wet_mm)}"
    if loads.live is None:
        text = f"{stages}; in all, under the load as given: {_mm(total_mm)}"
        steps = [*stiffness.steps, Step(code.deflection_clause, text)]
        return Deflections(wet_mm, math.nan, total_mm, math.nan, None, steps)

    live_mm = loads.live.deflection_mm(composite)
    live_limit = beam.given.number("live_limit", LIVE_LIMIT)
    total_limit = beam.given.number("total_limit", code.total_limit)
    live_allowed_mm = code.member.span_mm / live_limit
    total_allowed_mm = code.member.span_mm / total_limit
    needed_mm = max(total_mm - total_allowed_mm, 0.0)
    # Unless a camber is given, one is assumed where needed, up to the deflection under own weight.
    camber_mm = beam.given.number("camber_mm", wet_mm if needed_mm else 0.0)
    net = _mm(total_mm)
    if camber_mm:
        how = "after the camber" if beam.given.has("camber_mm") else "if a camber takes out the own weight"
        net += f", or {_mm(total_mm - camber_mm)} {how}"
    summary = (
        f"live {_mm(live_mm)} against L/{live_limit:g} = {_mm(live_allowed_mm)}, and "
        f"total {net}, against L/{total_limit:g} = {_mm(total_allowed_mm)}"
    )
    text = f"{stages}; further dead load: {_mm(later_mm - live_mm)}; live load: {_mm(live_mm)}; in all: {_mm(total_mm)}"
    utilisation = max(live_mm / live_allowed_mm, (total_mm - camber_mm) / total_allowed_mm)
    check = Check(DEFLECTION, utilisation, summary, [*stiffness.steps, Step(code.deflection_clause, text)])
    return Deflections(wet_mm, live_mm, total_mm, needed_mm, check, [])


def _mm(deflection_mm: float) -> str:
    return f"{round(deflection_mm, 1) + 0:.1f} mm"
