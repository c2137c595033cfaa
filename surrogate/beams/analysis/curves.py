"""The predicted load-slip curves of a schedule's studs, in a few calls to the model.

A beam needs a curve for each kind of row that it has: single studs, pairs or threes.
"""

import math
from collections.abc import Mapping, Sequence
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
import pandas as pd

from surrogate.beams.analysis.chance import Scatter
from surrogate.beams.checks.verdict import Assessment
from surrogate.beams.member import Array
from surrogate.design.predicted import LEVEL
from surrogate.inputs import batch
from surrogate.inputs.defaults import is_default
from surrogate.model.predictor import Predictor
from surrogate.rules.rule import ribs_across

_NORMAL_LOAD = "normal_load_ratio"
_WITHIN_DOMAIN = 0.98  # of a model's stated range, which reaches a little beyond its FE runs
_HALF_WIDTH = NormalDist().inv_cdf(0.5 + LEVEL / 2)


class Curve(NamedTuple):
    """The predicted load-slip curve of one stud in one kind of row, with its uncertainty and notes."""

    slip_mm: Array
    load_kn: Array
    capacity_mm: float
    scatter: Scatter
    normal_load_ratio: float
    in_domain: bool
    evidence: str
    notes: str


def curves_of(
    beams: Sequence[Assessment], connections: Sequence[Mapping[str, object]], predictor: Predictor
) -> list[dict[int, Curve] | str]:
    """For each beam, its curves by the number of studs in a row, or else the reason why the model refuses it."""
    owners = [(place, kind) for place, beam in enumerate(beams) for kind in sorted(set(beam.layout.kinds))]
    rows = pd.DataFrame([_inputs(beams[place], connections[place], kind) for place, kind in owners])
    design, problems = batch.check(rows)
    causes = {owners[row - 1][0]: cause for row, _, cause in [*predictor.refusals(design), *problems] if row}
    found: list[dict[int, Curve] | str] = [causes.get(place, {}) for place in range(len(beams))]
    rows = rows[np.array([place not in causes for place, _ in owners], dtype=bool)]
    owners = [owner for owner in owners if owner[0] not in causes]
    if not owners:
        return found
    rows = _with_normal_load(rows, [(beams[place], kind) for place, kind in owners], predictor)
    points = predictor.curve(rows, LEVEL)
    slips, loads = (
        points[name].to_numpy(dtype=float).reshape(len(rows), -1) for name in ("slip_mm", "load_kn")
    )
    ratios = batch.to_design(rows).normal_load_ratio
    for row, p in enumerate(predictor.predict(rows, LEVEL).to_dict("records")):
        place, kind = owners[row]
        spreads = (
            p["pred_q_m_kn"] / p["pred_q_lo_kn"],
            p["pred_q_hi_kn"] / p["pred_q_m_kn"],
            p["pred_s_u90_mm"] / p["pred_s_u90_lo_mm"],
        )
        scatter = Scatter(*(math.log(spread) / _HALF_WIDTH for spread in spreads))
        own = found[place]
        assert isinstance(own, dict)
        own[kind] = Curve(
            slips[row],
            loads[row],
            p["pred_s_u90_mm"],
            scatter,
            ratios[row],
            p["in_domain"],
            p["evidence"],
            p["notes"],
        )
    return found


def _inputs(beam: Assessment, connection: Mapping[str, object], kind: int) -> dict[str, object]:
    row = beam.beam.fitting.row_of(kind)
    inputs = {**connection, "n_r": kind, "s_y_mm": row.s_y_mm if kind > 1 else math.nan}
    return inputs if ribs_across(row) else inputs | {"s_long_mm": beam.layout.closest_mm}


def _with_normal_load(
    rows: pd.DataFrame, owners: Sequence[tuple[Assessment, int]], predictor: Predictor
) -> pd.DataFrame:
    """Add the normal load ratio of each row at M_Rd: the floor load that it bears over its shear force.

    The ratio is capped at the largest that the model was trained on.
    """
    most = _WITHIN_DOMAIN * predictor.info["training_domain"].get(_NORMAL_LOAD, (0, 0))[1]
    if not most:
        return rows
    unstated = np.array([is_default(beam.beam.c.defaults, _NORMAL_LOAD) for beam, _ in owners])
    stated = np.array([beam.beam.c.normal_load_ratio for beam, _ in owners])
    per_stud_kn = np.array([_floor_on_a_row_n(beam) / kind / 1000 for beam, kind in owners])
    for _ in range(3):  # the load raises the shear, which lowers the ratio
        ratio = np.minimum(per_stud_kn / predictor.resistance(rows).q_m_kn, most).round(3)
        rows = rows.assign(**{_NORMAL_LOAD: np.where(unstated, ratio, stated)})
    return rows


def _floor_on_a_row_n(beam: Assessment) -> float:
    """The floor load that presses on one row of studs.

    Point loads come through other beams, and a deck that runs along the beam does not bear on it.
    """
    if beam.beam.c.ribs_along:
        return 0.0
    through_slab = beam.load_at_resistance.line_n_per_mm - beam.code.steel.weight_n_per_mm
    return max(through_slab, 0.0) * beam.layout.closest_mm
