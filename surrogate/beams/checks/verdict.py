"""Every check of one beam, its verdict, and the fewest studs that pass."""

import math
from bisect import bisect_left
from dataclasses import dataclass
from functools import cached_property

from surrogate.beams.beam import Beam
from surrogate.beams.checks.aisc360 import Aisc360
from surrogate.beams.checks.code import DesignCode, Refusal, Section, SlabShear, moment_gradient
from surrogate.beams.checks.deflection import Deflections, deflections
from surrogate.beams.checks.en1994 import En1994
from surrogate.beams.checks.working import (
    BENDING,
    CONSTRUCTION,
    DEGREE,
    DETAILING,
    SHEAR,
    Check,
    Step,
    kn,
    knm,
    mm,
    plain,
)
from surrogate.beams.member import Load
from surrogate.beams.studs import Layout
from surrogate.rules.check import Check as Limit
from surrogate.rules.rule import below, ribs_across

CODES: dict[str, type[DesignCode]] = {"ec4": En1994, "aisc22": Aisc360}
NEVER_CHECKED = ("vibration", "fire", "fatigue")
_BROKEN = 1.01  # the utilisation given to a broken limit whose value or bound is zero


@dataclass(frozen=True)
class Assessment:
    """One layout of studs on one beam, by one code. Each part is worked out when it is first needed."""

    code: DesignCode
    layout: Layout

    @property
    def beam(self) -> Beam:
        return self.code.beam

    @cached_property
    def pattern(self) -> Load:
        """The design load, or a uniform load if the design load is zero."""
        design = self.beam.loads.design
        return design if design.largest_moment_nmm else design._replace(line_n_per_mm=1.0)

    def studs_up_to(self, x_mm: float) -> dict[int, int]:
        """How many studs count between the support and ``x_mm``, by the number in a row at which they are rated."""
        counted: dict[int, int] = {}
        for at_mm, count, kind in zip(self.layout.at_mm, self.layout.counts, self.layout.kinds, strict=True):
            if at_mm <= x_mm:
                counted[kind] = counted.get(kind, 0) + self.code.counted(count)
        return counted

    def force_n(self, x_mm: float) -> float:
        """The total resistance of the studs between the support and ``x_mm``."""
        return sum(count * self.code.stud_n(kind) for kind, count in self.studs_up_to(x_mm).items())

    @cached_property
    def sections(self) -> list[Section]:
        """The sections at which bending is checked, from the support to mid-span."""
        half_mm = self.code.member.span_mm / 2
        points = [at for at in self._points_mm if at < half_mm - 1]
        return [
            self.code.section(x, self.force_n(x))
            for x in sorted({*points, *self.code.further_sections_mm(), half_mm})
        ]

    @cached_property
    def critical(self) -> Section:
        """The section with the highest utilisation in bending."""
        return max(self.sections, key=self._used)

    @cached_property
    def connected(self) -> Section:
        """The section at which the degree of shear connection is checked.

        That is mid-span, or the innermost point load if that is more critical.
        """
        innermost_mm = max(
            (at for at in self._points_mm if at <= self.sections[-1].x_mm + 1), default=math.inf
        )
        return max(
            (each for each in self.sections if each.x_mm >= innermost_mm - 1),
            key=self._used,
            default=self.sections[-1],
        )

    @property
    def load_at_resistance(self) -> Load:
        """The design load, scaled until it reaches M_Rd."""
        return self.pattern.times(1 / self._used(self.critical))

    @cached_property
    def bending(self) -> Check:
        demand, resistance = self.code.moments
        design = self.beam.loads.design
        steps = []
        for section in self.sections:
            text = f"{demand} = {knm(design.moment_nmm(section.x_mm))} against {knm(section.resistance_nmm)}"
            steps.append(
                Step("", f"{self._place(section).capitalize()}: {self._studs_text(section.x_mm)}; {text}")
            )
        moment_nmm = design.moment_nmm(self.critical.x_mm)
        summary = f"{demand} = {knm(moment_nmm)} against {resistance} = {knm(self.critical.resistance_nmm)}"
        summary += f", {self._place(self.critical)}"
        return Check(
            BENDING, moment_nmm / self.critical.resistance_nmm, summary, [*steps, *self.critical.steps]
        )

    @cached_property
    def degree(self) -> Check:
        state = self.connected.plastic
        least, steps = self.code.least_degree(self.connected)
        text = f"η = {kn(state.force_n)} / {kn(state.full_force_n)} = {state.degree:.3f}, {self._place(self.connected)}"
        summary = f"η = {state.degree:.3f}" + (
            f" against a least of {least:.3f}" if least else ", with no least"
        )
        return Check(DEGREE, least / max(state.degree, 1e-3), summary, [Step("", text), *steps])

    @cached_property
    def shear(self) -> Check:
        shear_n = self.beam.loads.design.shear_n()
        resistance_n, steps = self.code.shear()
        demand, resistance = self.code.shears
        return Check(
            SHEAR,
            shear_n / resistance_n,
            f"{demand} = {kn(shear_n)} against {resistance} = {kn(resistance_n)}",
            steps,
        )

    @property
    def unbraced_mm(self) -> float | None:
        """The top flange's unbraced length during the pour, or None if the inputs do not tell."""
        if self.beam.given.has("unbraced_m"):
            return min(1000 * self.beam.given.number("unbraced_m"), self.code.member.span_mm)
        return 0.0 if ribs_across(self.beam.c) else min(self._points_mm, default=None)

    @cached_property
    def construction(self) -> Check | None:
        if self.beam.propped:
            return None
        load = self.beam.loads.construction
        unbraced_mm = self.unbraced_mm or 0.0
        resistance_nmm, steps = self.code.bare_moment(
            unbraced_mm, moment_gradient(load, unbraced_mm) if unbraced_mm else 1.0
        )
        if not unbraced_mm:
            steps = [*steps, Step("", "The top flange is taken as held sideways all along")]
        demand, resistance = self.code.moments
        summary = f"{demand} = {knm(load.largest_moment_nmm)} against the steel's {resistance} = {knm(resistance_nmm)}"
        utilisation = max(load.largest_moment_nmm / resistance_nmm, load.shear_n() / self.code.shear().value)
        return Check(CONSTRUCTION, utilisation, summary, steps)

    @cached_property
    def deflections(self) -> Deflections:
        return deflections(self.code, self.sections[-1])

    @cached_property
    def slab_shear(self) -> SlabShear:
        """The check of the slab's longitudinal shear.

        The shear flow is the studs' mean force per length up to a section, or over the outer quarter if they crowd
        there.
        """
        flow = max(section.plastic.force_n / section.x_mm for section in self.sections)
        if max(self.layout.kinds) > min(self.layout.kinds):
            half_mm = self.sections[-1].x_mm
            used = self.sections[-1].plastic.force_n / self.force_n(half_mm)
            flow = max(flow, used * self.force_n(half_mm / 2) / (half_mm / 2))
        return self.code.slab_shear(flow, self.beam.fitting.row_of(min(self.layout.kinds)))

    @cached_property
    def limits(self) -> list[Limit]:
        """Each limit of scope and detailing once, where it is nearest to being broken."""
        found: dict[str, Limit] = {}
        for kind in set(self.layout.kinds):
            for pitch_mm in {self.layout.closest_mm, self.layout.widest_mm}:
                for limit in self.code.limits(self.beam.fitting.row_of(kind)._replace(s_long_mm=pitch_mm)):
                    if limit.applies and _ratio(limit) >= _ratio(found.get(limit.requirement, limit)):
                        found[limit.requirement] = limit
        return [
            limit._replace(
                **{part: getattr(limit, part).replace("s_long", "pitch") for part in ("requirement", "fault")}
            )
            for limit in found.values()
        ]

    @cached_property
    def detailing(self) -> Check:
        """The check of scope and detailing.

        It has a utilisation only if it fails, since most beams stand exactly at some limit.
        """
        broken = [limit for limit in self.limits if limit.fails and not self.code.only_advises(limit)]
        summary = ", ".join(limit.fault for limit in broken) or "no limit fails the beam"
        return Check(DETAILING, max(map(_ratio, broken), default=0.0), summary, [])

    @cached_property
    def checks(self) -> list[Check]:
        in_order = [self.construction, self.bending, self.shear, self.degree, self.slab_shear.check]
        return [check for check in (*in_order, self.deflections.check, self.detailing) if check]

    @property
    def governing(self) -> Check:
        return max(self.checks, key=lambda check: check.utilisation)

    @property
    def passes(self) -> bool:
        return self.governing.passes

    @property
    def refusal(self) -> Refusal | None:
        found = (
            each
            for section in (self.connected, self.critical)
            for each in self.code.refusals(section, self.layout)
        )
        return next(found, None)

    @property
    def not_checked(self) -> list[str]:
        skipped = [*NEVER_CHECKED, *self.code.not_checked]
        if self.beam.propped:
            skipped.append("the construction stage of a propped beam")
        elif self.unbraced_mm is None:
            skipped.append("lateral-torsional buckling during the pour (give unbraced_m)")
        if not self.deflections.check:
            skipped.append("deflection (give dead and live loads)")
        return skipped

    @property
    def doubts(self) -> list[str]:
        """The notes for the engineer: failed checks, conditions on a pass, and what the code only advises against."""
        doubts = [
            f"fails in {check.name}: {plain(check.summary)}" for check in self.checks if not check.passes
        ]
        if self.construction and self.unbraced_mm is None:
            doubts.append("the top flange is taken as braced during the pour: if it is not, give unbraced_m")
        needed_mm = self.deflections.camber_needed_mm
        if 0 < needed_mm <= self.deflections.wet_mm and not self.beam.given.has("camber_mm"):
            doubts.append(
                f"the beam needs a camber of at least {math.ceil(needed_mm)} mm, and is checked as if it had one"
            )
        if advised := [limit.fault for limit in self.limits if limit.fails and self.code.only_advises(limit)]:
            doubts.append(f"flagged, though it does not fail the beam: {', '.join(advised)}")
        return [*doubts, *self.code.doubts(self.connected)]

    @property
    def _points_mm(self) -> tuple[float, ...]:
        return self.pattern.points_mm if self.pattern.point_n else ()

    def _used(self, section: Section) -> float:
        return self.pattern.moment_nmm(section.x_mm) / section.resistance_nmm

    def _place(self, section: Section) -> str:
        return "at mid-span" if section is self.sections[-1] else f"at {mm(section.x_mm)} from the support"

    def _studs_text(self, x_mm: float) -> str:
        terms = [f"{count} × {kn(self.code.stud_n(kind))}" for kind, count in self.studs_up_to(x_mm).items()]
        return (
            f"the studs give {' + '.join(terms)} = {kn(self.force_n(x_mm))}"
            if terms
            else "no stud lies before it"
        )


def assess(beam: Beam) -> Assessment:
    """Check a beam, with its own layout of studs, by its own design code."""
    return Assessment(CODES[beam.code](beam), beam.layout)


def studs_needed(given: Assessment) -> int | None:
    """The fewest studs on the whole span that fit and pass every check, if any do."""
    if not all(check.passes for check in (given.construction, given.shear) if check):
        return None
    fitting = given.beam.fitting
    counts = range(2 * int(fitting.c.n_r), fitting.most_on_half + 1)

    def trial(on_half: int) -> Assessment:
        return Assessment(given.code, fitting.of_count(on_half))

    def has_enough(on_half: int) -> bool:
        """Whether a layout passes every check that adding studs can only improve."""
        tried = trial(on_half)
        helped = (tried.bending, tried.degree, tried.deflections.check)
        if not all(check.passes for check in helped if check):
            return False
        return not any(limit.fault.startswith("pitch >") and limit.fails for limit in tried.limits)

    for on_half in counts[bisect_left(counts, True, key=has_enough) :]:
        tried = trial(on_half)
        if not tried.refusal:  # else go on: more studs raise the neutral axis, which may improve the class
            return 2 * on_half if tried.passes else None
    return None


def _ratio(limit: Limit) -> float:
    if not limit.most or limit.value <= 0:
        return _BROKEN if limit.fails else 0.0
    ratio = float(max(limit.least / limit.value, limit.value / limit.most))
    return ratio if below(1, ratio) else min(ratio, 1.0)
