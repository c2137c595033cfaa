"""One beam, put together from its inputs. What cannot be built is refused here."""

import math
from dataclasses import dataclass, field

from surrogate.beams import studs
from surrogate.beams.inputs import PLATES, Given, Refused
from surrogate.beams.loads import Loads, loads_of, slab_weight_kn_per_m2
from surrogate.beams.member import Member
from surrogate.beams.remarks import Remarks
from surrogate.beams.sections import grades, names
from surrogate.beams.sections.shape import STEEL_MODULUS_MPA, ISection
from surrogate.beams.studs import Fitting, Layout
from surrogate.inputs.defaults import is_default
from surrogate.inputs.design import SOLID, OneDesign
from surrogate.notation.units import KSI_MPA
from surrogate.rules.materials import row_width_mm
from surrogate.rules.rule import ribs_across

_MODULUS_MPA = {"ec4": STEEL_MODULUS_MPA, "aisc22": 29_000 * KSI_MPA}
_LEAST_SPAN_OVER_DEPTH = 5
_SAME_SIZE = 0.05
_THIN_FLANGE_MM = 16  # beyond it, EN 10025 lowers f_y


@dataclass
class Notes:
    """What was assumed about a beam, and the warnings on its inputs."""

    assumed: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)  # these call for the engineer's attention


@dataclass(frozen=True)
class Beam:
    """A beam that is ready to be checked: its section, studs and loads, and the inputs that they came from."""

    code: str
    propped: bool
    section_name: str
    member: Member
    fitting: Fitting
    layout: Layout
    loads: Loads
    given: Given
    notes: Notes

    @property
    def c(self) -> OneDesign:
        """The shear connection: stud, concrete and deck."""
        return self.fitting.c


def build(given: Given, c: OneDesign, deck: str, s_y_mm: float, remarks: Remarks) -> Beam:
    """Put one beam together from its inputs. Raises ``Refused`` if it cannot be built.

    ``c`` is its connection, and ``deck`` and ``s_y_mm`` are as the user gave them.
    """
    notes = Notes()
    code = given.words.get("code", "ec4")
    propped = _is_propped(given, remarks, notes)
    section_name, steel = _section(given, code, notes)
    span_mm = 1000 * given.number("span_m")
    b_eff_mm = _effective_width_mm(given, span_mm, c, code, notes)
    member = Member(span_mm, steel, b_eff_mm, c.slab_depth_mm, c.h_p_mm)
    _check_shape(member)
    fitting = Fitting(c, code, span_mm, steel.b_mm, _rib_pitch_mm(given, c, deck, notes), s_y_mm)
    layout = _layout(given, fitting, notes)
    loads = loads_of(given, member, code, slab_weight_kn_per_m2(c, fitting.rib_pitch_mm), propped)
    notes.assumed += loads.assumed
    notes.doubts += loads.doubts
    if is_default(c.defaults, "slab_depth_mm"):
        notes.doubts.append(f"the slab is assumed to be {c.slab_depth_mm:g} mm deep: give slab_depth_mm")
    if not given.has("code") and section_name.startswith("W") and not given.has(*PLATES):
        notes.doubts.append(
            "a W section is checked by EN 1994, as no code is given: for AISC 360-22, give aisc22"
        )
    if remarks.edge and not given.has("b_eff_mm"):
        notes.doubts.append("a remark names an edge beam, but b_eff is that of an inner one: give b_eff_mm")
    if remarks.point_load and not given.number("point_count"):
        notes.doubts.append("a remark names a point load, but none is given, so it is not checked")
    return Beam(code, propped, section_name, member, fitting, layout, loads, given, notes)


def _is_propped(given: Given, remarks: Remarks, notes: Notes) -> bool:
    stated = given.words.get("propped", "")
    word = {"yes": "propped", "no": "unpropped"}
    if stated and remarks.propped and stated != remarks.propped:
        raise Refused("propped", f"is {stated}, but a remark says {word[remarks.propped]}")
    if remarks.propped and not stated:
        notes.assumed.append(f"checked as {word[remarks.propped]}, as a remark says")
    elif not stated and (given.number("camber_mm") or not given.has("load_kn_per_m", "point_load_kn")):
        notes.doubts.append("the beam is taken as propped: if it is not, give propped=no")
    return (stated or remarks.propped) != "no"


def _section(given: Given, code: str, notes: Notes) -> tuple[str, ISection]:
    name = given.words.get("section", "")
    # If all four plate sizes are given, the name is not looked up.
    rolled = None if all(map(given.has, PLATES)) else names.find(name)
    sizes = dict(zip((*PLATES, "steel_r_mm"), rolled[1:], strict=True)) if rolled else {}
    for column in PLATES[:2] if rolled else ():
        if not math.isclose(given.number(column, sizes[column]), sizes[column], rel_tol=_SAME_SIZE):
            raise Refused(
                column, f"{given.number(column):g} mm contradicts the {sizes[column]:g} mm of {name}"
            )
    sizes |= given.numbers
    if lacking := [column for column in PLATES if column not in sizes]:
        if not name:
            raise Refused(lacking[0], "is required, or else a section's name such as IPE 400 in section")
        alike = f" (spelt alike are {', '.join(near)})" if (near := names.nearest(name)) else ""
        raise Refused(
            "section",
            f"{name[:40]!r} is not among the IPE, HE, UB, UC and W sections that are known{alike}: "
            f"give its {', '.join(lacking)}",
        )
    h_mm, b_mm, t_f_mm, t_w_mm = (sizes[column] for column in PLATES)
    bottom = given.number("steel_b_bot_mm"), given.number("steel_t_f_bot_mm")
    f_y_mpa = _yield_mpa(given, max(t_f_mm, bottom[1]), notes)
    steel = ISection(
        h_mm, b_mm, t_f_mm, t_w_mm, f_y_mpa, sizes.get("steel_r_mm", 0), *bottom, _MODULUS_MPA[code]
    )
    return rolled.name if rolled else name, steel


def _yield_mpa(given: Given, t_f_mm: float, notes: Notes) -> float:
    grade = given.words.get("steel_grade", "")
    f_y_mpa = grades.yield_mpa(grade, t_f_mm)
    if stated_mpa := given.number("steel_f_y_mpa"):
        if f_y_mpa and stated_mpa > (1 + _SAME_SIZE) * f_y_mpa:  # perhaps the stud's f_y, or a mill test's
            notes.doubts.append(
                f"f_y = {stated_mpa:.4g} MPa is used, though {grade[:20]} has only {f_y_mpa:.4g} MPa"
            )
        return stated_mpa
    if not grade:
        raise Refused("steel_f_y_mpa", "is required, or else a grade such as S355 in steel_grade")
    if f_y_mpa is None:
        raise Refused(
            "steel_grade",
            f"{grade[:40]!r} is not known in a flange of {t_f_mm:g} mm (those known include {grades.EXAMPLES}): "
            "give steel_f_y_mpa",
        )
    if grades.is_european(grade) and t_f_mm > _THIN_FLANGE_MM:
        notes.assumed.append(
            f"f_y = {f_y_mpa:g} MPa by EN 1993-1-1 Table 3.1, where EN 10025 and the UK annex may give less"
        )
    return f_y_mpa


def _effective_width_mm(given: Given, span_mm: float, c: OneDesign, code: str, notes: Notes) -> float:
    """An eighth of the span or half the spacing on each side: EN 1994-1-1 5.4.1.2 and AISC 360-22 I3.1a."""
    if not given.has("b_eff_mm", "spacing_m"):
        raise Refused("b_eff_mm", "is required, or else spacing_m")
    spacing_mm = 1000 * given.number("spacing_m", math.inf)
    if not given.has("b_eff_mm"):
        return min(span_mm / 4, spacing_mm)
    # EN 1994 also allows the width between the outer studs.
    widest_mm = min(span_mm / 4 + (c.n_r - 1) * c.s_y_mm * (code == "ec4"), spacing_mm)
    if given.number("b_eff_mm") > 1.005 * widest_mm:
        clause = "5.4.1.2" if code == "ec4" else "I3.1a"
        notes.doubts.append(f"b_eff is used as given, but {clause} allows only {widest_mm:.0f} mm")
    return given.number("b_eff_mm")


def _check_shape(member: Member) -> None:
    steel = member.steel
    if steel.web_mm - 2 * steel.r_mm <= 0.2 * steel.h_mm:
        raise Refused(
            "steel_t_f_mm", f"flanges of {steel.t_f_mm:g} mm leave no web in a depth of {steel.h_mm:g} mm"
        )
    for column, flange in (("steel_b_mm", steel.top_flange), ("steel_b_bot_mm", steel.bottom_flange)):
        if steel.t_w_mm + 2 * steel.r_mm >= flange.width_mm:
            raise Refused(column, f"{flange.width_mm:g} mm is no wider than the web with its root radii")
    if member.b_eff_mm < steel.b_mm:
        raise Refused("b_eff_mm", f"{member.b_eff_mm:g} mm is narrower than the {steel.b_mm:g} mm flange")
    depth_mm = steel.h_mm + member.slab_depth_mm
    if member.span_mm < _LEAST_SPAN_OVER_DEPTH * depth_mm:
        raise Refused(
            "span_m",
            f"a span of less than {_LEAST_SPAN_OVER_DEPTH} times the overall depth of {depth_mm:g} mm "
            "is a deep beam, which is not covered",
        )


def _rib_pitch_mm(given: Given, c: OneDesign, deck: str, notes: Notes) -> float:
    if c.slab == SOLID:
        return math.nan
    if pitch_mm := given.number("rib_pitch_mm"):
        if pitch_mm < studs.least_rib_pitch_mm(c):
            raise Refused(
                "rib_pitch_mm", f"ribs that are {c.b_top_mm:g} mm wide cannot repeat every {pitch_mm:g} mm"
            )
        return pitch_mm
    if known_mm := studs.known_rib_pitch_mm(deck, c):
        return known_mm
    pitch_mm = studs.likely_rib_pitch_mm(c, given.number("pitch_mm"))
    if ribs_across(c):
        notes.assumed.append(f"the ribs are taken to be {pitch_mm:.4g} mm apart (rib_pitch_mm)")
    return pitch_mm


def _layout(given: Given, fitting: Fitting, notes: Notes) -> Layout:
    c = fitting.c
    width_mm = row_width_mm(fitting.row_of(int(c.n_r)))
    if width_mm > fitting.flange_mm:
        raise Refused(
            "steel_b_mm", f"a {fitting.flange_mm:g} mm flange cannot hold a row of studs {width_mm:g} mm wide"
        )
    stated_mm = given.number("pitch_mm")
    if given.has("studs"):
        layout = fitting.of_count(int(given.number("studs")) // 2)
        if stated_mm and abs(fitting.span_mm / 2 / stated_mm - len(layout.at_mm)) > 2:
            notes.doubts.append(
                f"the count of studs is used, which does not agree with the pitch of {stated_mm:g} mm"
            )
    elif stated_mm:
        layout = fitting.at_pitch(stated_mm)
    elif ribs_across(c) and not is_default(c.defaults, "n_r"):
        layout = fitting.at_pitch(fitting.rib_pitch_mm)
        notes.doubts.append("studs are taken to stand in every rib: if they do not, give studs or pitch_mm")
    else:
        raise Refused("pitch_mm", "is required, or else the number of studs on the span, in studs")
    if math.isfinite(c.s_long_mm) and not math.isclose(c.s_long_mm, layout.closest_mm, rel_tol=0.01):
        raise Refused(
            "s_long_mm",
            f"{c.s_long_mm:g} mm differs from the pitch of {layout.closest_mm:g} mm: "
            "rows are evenly spaced, and groups of studs are not covered",
        )
    if given.has("studs") or layout.closest_mm != stated_mm:
        notes.assumed.append(f"from each support the studs stand in {layout.described()}")
    return layout
