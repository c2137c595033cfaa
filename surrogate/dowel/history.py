"""Taking the specimen through a history of loads, in steps of slip, and reading its strains."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from surrogate.curves import MAX_SLIP_MM
from surrogate.dowel import steel
from surrogate.dowel.equilibrium import State, advance, at_rest
from surrogate.dowel.specimen import Specimen

HISTORIES = ("monotonic", "pulsating", "alternating")

_FIRST_STEP_OVER_D = 2e-4
_SMALLEST_STEP_OVER_D = 1e-10
_STEP_OVER_D = 2.5e-3
_STEP_OVER_SLIP = 0.05
_CLOSE = 1e-4  # to a target load or to f_u, relatively
_TRIES_PER_LEG = 2000

Ending = Literal["complete", "f_u", "slip_limit", "no_convergence"]


class Step(NamedTuple):
    """One point of the history.

    Bending strain is at the shank's surface. Its sign makes it positive at the root under a positive load.
    """

    cycle: int
    slip_mm: float
    load_kn: float
    root_axial_strain: float
    root_bending_strain: float
    mid_axial_strain: float
    mid_bending_strain: float


class Run(NamedTuple):
    steps: list[Step]
    ending: Ending


def cycles_of(history: str, peak_kn: float, cycles: int) -> list[tuple[float, ...]]:
    """The loads at which each cycle turns. The peaks rise in equal steps to ``peak_kn``."""
    if history == "monotonic":
        return [(peak_kn,)]
    peaks = [peak_kn * cycle / cycles for cycle in range(1, cycles + 1)]
    return [(peak, 0.0) if history == "pulsating" else (peak, -peak, 0.0) for peak in peaks]


def run(specimen: Specimen, cycles_kn: Sequence[Sequence[float]] = ((math.inf,),)) -> Run:
    """Load to each target in turn. The run ends early if the shank reaches f_u or the slip 15 mm."""
    state = at_rest(specimen)
    steps = [_read(specimen, state, 1)]
    for cycle, targets_kn in enumerate(cycles_kn, start=1):
        for target_kn in targets_kn:
            states, ending = _leg(specimen, state, 1000 * target_kn)
            steps += [_read(specimen, reached, cycle) for reached in states[1:]]
            if ending != "complete":
                return Run(steps, ending)
            state = states[-1]
    return Run(steps, "complete")


def _leg(specimen: Specimen, start: State, target_n: float) -> tuple[list[State], Ending]:
    """Load or unload to one target.

    Slip is prescribed, not load, because the stud crosses the gaps it has opened at almost no load.
    """
    states = [start]
    span_n = target_n - start.load_n
    step_mm = _FIRST_STEP_OVER_D * specimen.d_mm

    def progress(state: State) -> np.ndarray:
        """How near each of ``endings`` is, as a ratio that reaches 1 where the leg ends."""
        loaded = (state.load_n - start.load_n) / span_n
        return np.array(
            [_shank_stress_mpa(specimen, state) / specimen.f_u_mpa, loaded, abs(state.slip_mm) / MAX_SLIP_MM]
        )

    endings: tuple[Ending, ...] = ("f_u", "complete", "slip_limit")
    before = progress(start)
    shape = np.zeros_like(start.displacements)  # displacements per unit slip in the last step
    for _ in range(_TRIES_PER_LEG):
        last = states[-1]
        slip_mm = math.copysign(step_mm, span_n)
        state = advance(specimen, last, last.displacements + shape * slip_mm, last.slip_mm + slip_mm)
        if state is None:
            step_mm /= 4
            if step_mm < _SMALLEST_STEP_OVER_D * specimen.d_mm:
                break
            continue
        shape = (state.displacements - last.displacements) / slip_mm
        after = progress(state)
        rising = after > before
        to_end_mm = step_mm * np.min((1 - before[rising]) / (after - before)[rising], initial=np.inf)
        if after.max() > 1 + _CLOSE:
            step_mm = to_end_mm
            continue
        states.append(state)
        if after.max() >= 1 - _CLOSE:
            return states, endings[after.argmax()]
        longest_mm = max(_STEP_OVER_D * specimen.d_mm, _STEP_OVER_SLIP * abs(state.slip_mm))
        before = after
        step_mm = min(2 * step_mm, longest_mm, to_end_mm - step_mm)
    return states, "no_convergence"


def _shank_stress_mpa(specimen: Specimen, state: State) -> float:
    """The von Mises stress averaged over the stud's most stressed section."""
    stud = slice(len(specimen.heights_mm) - 1)
    stress = steel.mises_mpa(state.response.fibres.stress_mpa[:, stud])
    return float(np.average(stress, axis=1, weights=specimen.elements.areas_mm2[stud]).max())


def _read(specimen: Specimen, state: State, cycle: int) -> Step:
    heights = specimen.heights_mm
    centres = (heights[:-1] + heights[1:]) / 2
    axial = state.response.axial_strain[: len(centres)]
    bending = -state.response.curvature_per_mm[: len(centres)] * specimen.d_mm / 2
    root = specimen.collar_elements
    mid_axial, mid_bending = (
        float(np.interp(heights[-1] / 2, centres, strain)) for strain in (axial, bending)
    )
    return Step(cycle, state.slip_mm, state.load_n / 1000, axial[root], bending[root], mid_axial, mid_bending)
