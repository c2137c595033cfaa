"""One beam's nonlinear analysis, on the median stud curve, mean concrete and nominal steel strength."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from surrogate.beams.analysis import laws
from surrogate.beams.analysis.chance import Chances, chances
from surrogate.beams.analysis.curves import Curve
from surrogate.beams.analysis.equilibrium import NoEquilibrium
from surrogate.beams.analysis.loading import PEAK_PASSED, Ending, History, Point, follow
from surrogate.beams.analysis.model import Model, crushing_strain
from surrogate.beams.checks.plastic import STRESS_BLOCK
from surrogate.beams.checks.verdict import Assessment
from surrogate.beams.member import Array
from surrogate.rules import materials

REACHES = "reaches M_Rd"
LEVELS_OFF = "levels off"
UNZIPS = "unzips"
CRUSHES = "crushes"
NOT_ANALYSED = "not analysed"
_JUST_UNDER = 0.95  # of M_Rd: a load that stays above this has not collapsed


class Analysis(NamedTuple):
    """What the nonlinear analysis of one beam found."""

    outcome: str
    history: History
    in_service: Point | None  # None if the beam does not carry that load
    at_limit: Point  # at M_Rd, or else at the peak
    peak_share: float  # of M_Rd
    capacity_mm: Array  # of each row
    chances: Chances

    @property
    def slip_demand_mm(self) -> float:
        return float(self.at_limit.slip_mm.max()) if self.outcome == REACHES else math.nan

    def doubts(self) -> Iterator[str]:
        """The warnings for the engineer."""
        share = f"{math.floor(1000 * self.peak_share) / 10:g} % of M_Rd"
        if self.outcome == UNZIPS:
            yield f"the beam unzips before M_Rd: on the predicted curve its studs give out at {share}"
        if self.outcome == LEVELS_OFF:
            yield f"the load levels off at {share}, on the predicted curve"
        if self.outcome == CRUSHES:
            yield f"the section reaches its strain limit at {share}"
        if spent := int((self.at_limit.slip_mm > self.capacity_mm).sum()):
            yield (
                f"the slip passes its capacity: {self.at_limit.slip_mm.max():.1f} mm against "
                f"{self.capacity_mm.min():.1f} mm at {'M_Rd' if self.outcome == REACHES else 'the peak'}, "
                f"with {spent} of the {len(self.capacity_mm)} rows on half the span past it"
            )
        if self.in_service is None:
            yield "the load is more than the beam carries in the analysis"


def analyse(checked: Assessment, curves: Mapping[int, Curve]) -> Analysis | str:
    """Analyse a checked beam on its studs' predicted curves, or give the reason why it cannot be analysed."""
    steel = checked.code.steel
    loads = checked.beam.loads
    target = checked.load_at_resistance.equivalent_n_per_mm
    if not checked.beam.propped:
        if loads.wet.largest_moment_nmm > steel.elastic_modulus_mm3 * steel.f_y_mpa:
            return "the steel yields under the wet slab"
        if loads.wet.equivalent_n_per_mm >= target:
            return "the wet slab alone takes the beam to M_Rd"
    model = model_of(checked, curves)
    service = loads.service.equivalent_n_per_mm
    try:
        history = follow(model, [service, target])
    except (NoEquilibrium, np.linalg.LinAlgError):
        return "its iteration did not converge"
    capacity_mm = np.array([curves[kind].capacity_mm for kind in checked.layout.kinds])
    outcome = _outcome(history, target, capacity_mm)
    likely = Chances(math.nan, math.nan)  # if the section crushes, stronger studs would not help
    if outcome != CRUSHES:
        likely = chances(model, target, float(capacity_mm.min()), curves[checked.layout.usual_kind].scatter)
    at_limit = history.at.get(target, history.peak)
    share = history.peak.load_n_per_mm / target
    return Analysis(outcome, history, history.at.get(service), at_limit, share, capacity_mm, likely)


def model_of(checked: Assessment, curves: Mapping[int, Curve]) -> Model:
    """Build the numerical model of a beam, with its two stages of load.

    An unpropped beam carries its wet slab on the steel, and the rest of the way to M_Rd as a composite.
    """
    beam, layout, c = checked.beam, checked.layout, checked.beam.c
    slip_mm = np.unique(np.concatenate([curve.slip_mm for curve in curves.values()]))
    stud_n = {
        kind: 1000 * np.interp(slip_mm, curve.slip_mm, curve.load_kn).clip(0)
        for kind, curve in curves.items()
    }
    rows = laws.StudRows(
        slip_mm, [count * stud_n[kind] for count, kind in zip(layout.counts, layout.kinds, strict=True)]
    )
    wet = None if beam.propped else beam.loads.wet
    return Model(
        beam.member,
        np.array(layout.at_mm),
        laws.Steel(beam.member.steel.f_y_mpa, beam.member.steel.modulus_mpa),
        laws.Concrete(float(materials.e_cm_mpa(c)), STRESS_BLOCK * c.f_cm_mpa),
        rows,
        checked.load_at_resistance.plus(wet, -1) if wet else checked.load_at_resistance,
        wet,
        crushing_strain(
            float(materials.f_c_mpa(c, "characteristic")), c.density_kg_m3 if c.lightweight else None
        ),
    )


def _outcome(history: History, target: float, capacity_mm: Array) -> str:
    if target in history.at:
        return REACHES
    if history.lowest_after_peak < min((1 - PEAK_PASSED) * history.peak.load_n_per_mm, _JUST_UNDER * target):
        return UNZIPS
    studs_spent = history.ending == Ending.STUDS or (history.path[-1].slip_mm > capacity_mm).any()
    return LEVELS_OFF if studs_spent else CRUSHES
