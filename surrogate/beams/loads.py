"""A beam's loads during the pour, in service and for design, from the loads that the user gives."""

from contextlib import suppress
from typing import NamedTuple

from surrogate.beams.inputs import Given, Refused
from surrogate.beams.member import Load, Member
from surrogate.inputs.design import REENTRANT, SOLID, OneDesign

_AS_GIVEN = ("load_kn_per_m", "point_load_kn")
_AREA = ("dead_kn_per_m2", "super_dead_kn_per_m2", "live_kn_per_m2")
_DEAD = ("dead_kn_per_m2", "dead_kn_per_m")
_SUPER_DEAD = ("super_dead_kn_per_m2", "super_dead_kn_per_m")
_LIVE = ("live_kn_per_m2", "live_kn_per_m", "point_live_kn")
_POINTS = ("point_load_kn", "point_dead_kn", "point_live_kn")
_UNFACTORED = (*_DEAD, *_SUPER_DEAD, *_LIVE, "point_dead_kn")
_GRAVITY = 9.81
_REINFORCEMENT_KN_PER_M3 = 1.0  # EN 1991-1-1 Table A.1
_SHEET_KN_PER_M2_PER_MM = 0.11  # of a profiled sheet's thickness
_SECONDARY_STEEL_KN_PER_M2 = 0.3  # an allowance for the beams that a girder carries during the pour
_SURELY_LIGHTER = 0.85  # a load below this share of an estimated one is taken to be really smaller


class LoadFactors(NamedTuple):
    dead: float
    live: float
    dead_alone: float  # in a combination without live load
    construction_kn_per_m2: float

    def combine(self, dead: Load, live: Load) -> Load:
        both = dead.times(self.dead).plus(live, self.live)
        return max(both, dead.times(self.dead_alone), key=lambda load: load.largest_moment_nmm)


FACTORS = {
    "ec4": LoadFactors(1.35, 1.5, 0.0, 0.75),  # EN 1990 (6.10), EN 1991-1-6
    "aisc22": LoadFactors(1.2, 1.6, 1.4, 1.197),  # ASCE 7's LRFD, and the 25 psf of AISC's Example I.1
}


class Loads(NamedTuple):
    """A beam's loads at each stage. ``dead`` and ``live`` are None where only a design load was given."""

    design: Load
    wet: Load  # steel and slab, unfactored
    construction: Load  # factored, with the live load of the pour
    dead: Load | None
    live: Load | None
    factors: LoadFactors
    slab_kn_per_m2: float
    assumed: list[str]
    doubts: list[str]

    @property
    def service(self) -> Load:
        """The service load: dead plus live, or else the load as it was given."""
        return self.dead.plus(self.live) if self.dead and self.live else self.design


def slab_weight_kn_per_m2(c: OneDesign, rib_pitch_mm: float) -> float:
    """The slab's self-weight: concrete, reinforcement and sheet."""
    mean_rib_mm = (c.b_top_mm + c.b_bot_mm) / 2 if c.slab == REENTRANT else c.b_0_mm
    filled = 1.0 if c.slab == SOLID else min(mean_rib_mm / rib_pitch_mm, 1.0)
    depth_m = (c.slab_depth_mm - c.h_p_mm * (1 - filled)) / 1000
    concrete = _GRAVITY * c.density_kg_m3 / 1000 + _REINFORCEMENT_KN_PER_M3
    return depth_m * concrete + _SHEET_KN_PER_M2_PER_MM * c.t_mm


def loads_of(given: Given, member: Member, code: str, slab_kn_per_m2: float, propped: bool) -> Loads:
    """A beam's loads in construction, in service and for design.

    Raises ``Refused`` where the loads are missing or contradict each other.
    """
    if given.has(*_AS_GIVEN) and given.has(*_UNFACTORED):
        return _whole_beside_parts(given, member, code, slab_kn_per_m2, propped)
    _check(given)
    usual = FACTORS[code]
    factors = usual._replace(
        dead=given.number("gamma_g", usual.dead),
        live=given.number("gamma_q", usual.live),
        construction_kn_per_m2=given.number("construction_kn_per_m2", usual.construction_kn_per_m2),
    )
    count = int(given.number("point_count"))
    bay_mm = member.span_mm / (count + 1)
    none = Load(member.span_mm, points_mm=tuple(bay_mm * (place + 1) for place in range(count)))
    steel = none._replace(line_n_per_mm=member.steel.weight_n_per_mm)
    width_m = given.number("spacing_m", member.b_eff_mm / 1000)
    on_line = none._replace(line_n_per_mm=width_m)  # 1 kN/m² of floor
    on_points = none._replace(point_n=width_m * bay_mm)
    assumed = []
    doubts = []

    def stated(line: str, point: str = "") -> Load:
        return none._replace(line_n_per_mm=given.number(line), point_n=1000 * given.number(point))

    dead = live = None
    adds_slab = _lacks_slab(given)
    if given.has(*_AS_GIVEN):
        design = stated(*_AS_GIVEN)
        carried = design.times(1 / factors.dead).plus(steel, -1)
        assumed.append("the load is used as given, with no factor and no own weight added")
    else:
        floor = on_points if count and not given.has(*_POINTS) else on_line
        if floor is on_points:
            assumed.append(
                "the floor's load arrives at the points, without the weight of the secondary beams"
            )
        dead_kn_per_m2 = given.number("dead_kn_per_m2") + given.number("super_dead_kn_per_m2")
        carried = stated("dead_kn_per_m", "point_dead_kn").plus(stated("super_dead_kn_per_m"))
        carried = carried.plus(floor, dead_kn_per_m2 + slab_kn_per_m2 * adds_slab)
        dead = carried.plus(steel)
        live = stated("live_kn_per_m", "point_live_kn").plus(floor, given.number("live_kn_per_m2"))
        design = factors.combine(dead, live)
        if not given.has(*_DEAD, *_SUPER_DEAD, "point_dead_kn"):
            doubts.append(
                f"no dead load is given, so only the steel and the slab's {slab_kn_per_m2:.2f} kN/m² count"
            )
        elif adds_slab:
            assumed.append(f"the slab's weight of {slab_kn_per_m2:.2f} kN/m² is added")
        elif carried.largest_moment_nmm < _SURELY_LIGHTER * slab_kn_per_m2 * on_line.largest_moment_nmm:
            doubts.append(
                f"the dead load is less than the slab's own {slab_kn_per_m2:.2f} kN/m²: "
                "if it is superimposed, give it as super_dead_kn_per_m2"
            )
        if not given.has(*_LIVE):
            doubts.append("no live load is given")

    # The wet slab acts as point loads if most of the dead load does, and otherwise as a line load.
    by_points = carried._replace(line_n_per_mm=0).largest_moment_nmm > max(carried.largest_moment_nmm / 2, 0)
    floor = on_points if by_points else on_line
    slab = floor.times(slab_kn_per_m2 + _SECONDARY_STEEL_KN_PER_M2 * by_points)
    if not given.has("spacing_m"):
        if by_points and dead:
            slab = carried._replace(line_n_per_mm=0)
        if adds_slab or not propped:
            doubts.append("the floor that the beam carries is taken to be only b_eff wide: give spacing_m")
    share = min(max(carried.largest_moment_nmm, 0) / slab.largest_moment_nmm, 1.0)
    wet = steel.plus(slab, share)
    construction = factors.combine(wet, floor.times(factors.construction_kn_per_m2))
    return Loads(design, wet, construction, dead, live, factors, slab_kn_per_m2, assumed, doubts)


def _whole_beside_parts(
    given: Given, member: Member, code: str, slab_kn_per_m2: float, propped: bool
) -> Loads:
    """The loads of a beam whose schedule gives both a total load and its dead or live parts.

    The total is used. If it is clearly less than the parts, it cannot be the total, and the beam is refused.
    """

    def without(names: tuple[str, ...]) -> Loads:
        numbers = {name: value for name, value in given.numbers.items() if name not in names}
        return loads_of(given._replace(numbers=numbers), member, code, slab_kn_per_m2, propped)

    whole = next(name for name in _AS_GIVEN if given.has(name))
    part = next(name for name in _UNFACTORED if given.has(name))
    loads = without(_UNFACTORED)
    doubt = f"{whole} is used as all the load, and the dead and live loads are not"
    with suppress(Refused):  # area loads without a spacing cannot be compared
        parts = without(_AS_GIVEN)
        if loads.design.largest_moment_nmm < _SURELY_LIGHTER * parts.service.largest_moment_nmm:
            loads = parts
        doubt += f": factored, they would give {parts.design.largest_moment_nmm / 1e6:.0f} kNm"
    if loads.dead:
        raise Refused(
            whole, f"is all the load, taken as given, but is less than {part} and the rest: give one kind"
        )
    return loads._replace(doubts=[*loads.doubts, doubt])


def _lacks_slab(given: Given) -> bool:
    """Whether no load that is given includes the slab's weight."""
    if given.has(*_AS_GIVEN, "dead_kn_per_m2"):
        return False
    if given.has(*_SUPER_DEAD):
        return True
    return not given.has("dead_kn_per_m") and (given.has(*_AREA) or not given.has("point_dead_kn"))


def _check(given: Given) -> None:
    if not given.has(*_AS_GIVEN, *_UNFACTORED):
        raise Refused(
            "load_kn_per_m", "is required, or else dead_kn_per_m2 and live_kn_per_m2 with spacing_m"
        )
    if given.has(*_AREA) and not given.has("spacing_m"):
        raise Refused("spacing_m", "is required to turn area loads into line loads")
    if not given.number("point_count") and any(given.number(name) for name in _POINTS):
        raise Refused(
            "point_count", "is required with a point load: how many of them divide the span equally"
        )
    if given.number("point_count") and not given.has(*_POINTS, *_AREA):
        raise Refused("point_count", "needs point_load_kn, point_dead_kn and point_live_kn, or area loads")
