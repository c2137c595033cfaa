"""The stage behind ``simulate --model dowel``: connections in, a summary and every step out."""

import math
import time
from pathlib import Path

import pandas as pd

from surrogate.curves import MAX_SLIP_MM
from surrogate.dowel.history import HISTORIES, Run, Step, cycles_of, run
from surrogate.dowel.specimen import ASSUMED_PAPER_F_CM_MPA, build
from surrogate.errors import InputError
from surrogate.inputs.batch import take, to_design
from surrogate.inputs.connection import SOLID, defaults_note
from surrogate.inputs.design import OneDesign

DEFAULT_CYCLES = 3
MOST_CYCLES = 100
# Of the monotonic resistance, for cycles with no stated peak.
DEFAULT_PEAK_SHARE = 0.6

_STRAINS = [name for name in Step._fields if name.endswith("_strain")]
_COLUMNS = [
    *("fe_q_m_kn", "fe_s_m_mm", "fe_s_u_mm", "failure", "elements", "steps", "seconds", "kinetic_ratio"),
    *("peak_load_kn", "peak_slip_mm", "residual_slip_mm", *_STRAINS, "notes"),
]
_NO_DECK = "the dowel has no deck: it is for solid slabs only"
_SCALED = (
    f"bearing law scaled from a 13 mm stud in concrete taken as {ASSUMED_PAPER_F_CM_MPA:g} MPa; "
    "no cracking, so no falling branch"
)
_ENDINGS = {
    "complete": "",
    "f_u": "ended where the shank reached f_u, a rough estimate of the resistance",
    "slip_limit": f"ended at {MAX_SLIP_MM:g} mm of slip",
    "no_convergence": "no result: equilibrium was not found",
}


def simulate_beam(
    frame: pd.DataFrame,
    history: str = "monotonic",
    peak_kn: float | None = None,
    cycles: int | None = None,
    plot: Path | None = None,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Result columns with the index of ``frame``, and the steps of every run.

    A step's ``row`` counts from 1, by the index of ``frame`` if that holds whole numbers. A row with a deck
    is left empty, with a note; a table of nothing but decks is refused.
    """
    _check(history, peak_kn, cycles)
    design = to_design(frame)
    if len(frame) and not (design.slab == SOLID).any():
        raise InputError(f"{_NO_DECK}; the 3D model takes decks")
    if plot is not None:
        from surrogate.output.plots import beam, figure

        figure.check_plot_path(plot)
    rows = frame.index + 1 if frame.index.dtype.kind in "iu" else range(1, len(frame) + 1)
    results = []
    steps = []
    for place, row in enumerate(rows):
        result, own_steps = _simulate(take(design, place), history, peak_kn, cycles or DEFAULT_CYCLES)
        results.append(result)
        steps += [(row, *step) for step in own_steps]
    summary = pd.DataFrame(results, index=frame.index, columns=_COLUMNS)
    step_table = pd.DataFrame(steps, columns=["row", *Step._fields])
    if plot is not None:
        figure.save(beam.history_figure(step_table), plot)
    return summary.astype({"elements": "Int64", "steps": "Int64"}), step_table


def _check(history: str, peak_kn: float | None, cycles: int | None) -> None:
    if history not in HISTORIES:
        raise InputError(f"the history {history!r} is not one of {', '.join(HISTORIES)}")
    if peak_kn is not None and not 0.1 <= peak_kn < math.inf:
        raise InputError(f"the peak load must be 0.1 kN or more, not {peak_kn:g}")
    if cycles is not None and not 1 <= cycles <= MOST_CYCLES:
        raise InputError(f"the number of cycles must be from 1 to {MOST_CYCLES}, not {cycles}")


def _simulate(
    c: OneDesign, history: str, peak_kn: float | None, cycles: int
) -> tuple[dict[str, object], list[Step]]:
    if c.slab != SOLID:
        return {"notes": _NO_DECK}, []
    if c.lightweight:
        return {"notes": "the dowel is for normal-weight concrete only"}, []
    started = time.perf_counter()
    notes = [defaults_note(int(c.defaults)), _SCALED]
    if c.n_r > 1 or c.s_long_mm < math.inf or c.normal_load_ratio > 0:
        notes.append("neighbouring studs and normal load are ignored")
    specimen = build(c.d_mm, c.h_sc_mm, c.f_cm_mpa, c.f_y_mpa, c.f_u_mpa)
    if peak_kn is not None:
        outcome = run(specimen, cycles_of(history, peak_kn, cycles))
    else:
        outcome = run(specimen)
        if history != "monotonic" and outcome.ending != "no_convergence":
            notes.append(f"peak load taken as {DEFAULT_PEAK_SHARE:g} of the monotonic resistance")
            outcome = run(
                specimen, cycles_of(history, DEFAULT_PEAK_SHARE * outcome.steps[-1].load_kn, cycles)
            )
    result = {
        "elements": len(specimen.elements.freedoms),
        "steps": len(outcome.steps) - 1,
        "seconds": round(time.perf_counter() - started, 3),
        "notes": "; ".join(filter(None, [*notes, _ENDINGS[outcome.ending]])),
    }
    if outcome.ending == "no_convergence":
        return result, []
    return result | _measures(outcome, history), outcome.steps


def _measures(outcome: Run, history: str) -> dict[str, object]:
    last = outcome.steps[-1]
    # A cycle's two peaks are equal but for rounding, so a finished run always reports the positive one.
    peak = max(outcome.steps, key=lambda step: step.load_kn) if outcome.ending == "complete" else last
    measures = {name: getattr(peak, name) for name in _STRAINS}
    measures |= {"peak_load_kn": peak.load_kn, "peak_slip_mm": peak.slip_mm}
    if outcome.ending != "complete":
        measures |= {"fe_q_m_kn": abs(last.load_kn), "fe_s_m_mm": abs(last.slip_mm)}
        measures["failure"] = "stud_shear" if outcome.ending == "f_u" else "concrete_crushing"
    elif history != "monotonic":
        measures["residual_slip_mm"] = last.slip_mm
    return measures
