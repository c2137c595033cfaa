"""The beams that are refused, and the remarks on those that are not."""

import math
from collections.abc import Iterator

from surrogate.design.composite import plastic
from surrogate.design.composite.member import Member
from surrogate.inputs.design import SOLID, Design

_LEAST_SPAN_OVER_DEPTH = 5
_LEAST_CREST_MM = 10  # of the sheet between two ribs
_MAX_ROWS = 200
EDGE_DISTANCE_MM = 20  # from a stud's side to the flange's edge, EN 1994-1-1 6.6.5.6(2)

# The column to blame, and the cause.
Refusal = tuple[str, str]


def ribs_across(c: Design) -> bool:
    return c.slab != SOLID and not c.ribs_along


def row_width_mm(c: Design) -> float:
    """Across the beam, over the shanks of a row."""
    return (c.n_r - 1) * c.s_y_mm + c.d_mm


def shape_refusals(member: Member, c: Design) -> Iterator[Refusal]:
    """What cannot be built, or is no slender beam with evenly spaced rows."""
    steel = member.steel
    pitch = member.pitch_mm
    if 2 * (steel.t_f_mm + steel.r_mm) >= 0.8 * steel.h_mm:
        yield "steel_t_f_mm", f"flanges of {steel.t_f_mm:g} mm leave no web in a depth of {steel.h_mm:g} mm"
    if steel.t_w_mm + 2 * steel.r_mm >= steel.b_mm:
        yield "steel_b_mm", f"{steel.b_mm:g} mm is no wider than the web with its root radii"
    if row_width_mm(c) > steel.b_mm:
        yield (
            "steel_b_mm",
            f"a {steel.b_mm:g} mm flange cannot hold a row of studs {row_width_mm(c):g} mm wide",
        )
    if member.b_eff_mm < steel.b_mm:
        yield "b_eff_mm", f"{member.b_eff_mm:g} mm is narrower than the {steel.b_mm:g} mm flange"
    depth = steel.h_mm + member.slab_depth_mm
    if member.span_mm < _LEAST_SPAN_OVER_DEPTH * depth:
        yield (
            "span_m",
            f"a span of less than {_LEAST_SPAN_OVER_DEPTH} times the overall depth of {depth:g} mm "
            "is a deep beam, which is not covered",
        )
    rib = max(c.b_top_mm, c.b_bot_mm)
    if ribs_across(c) and pitch < rib + _LEAST_CREST_MM:
        yield (
            "pitch_mm",
            f"ribs that are {rib:g} mm wide cannot repeat every {pitch:g} mm: "
            "give the deck's pitch or a multiple of it, and put further studs in n_r",
        )
    if pitch < 2 * c.d_mm:
        yield "pitch_mm", f"{pitch:g} mm is less than twice the diameter of {c.d_mm:g} mm"
    if math.isfinite(c.s_long_mm) and not math.isclose(c.s_long_mm, pitch, rel_tol=0.01):
        yield (
            "s_long_mm",
            f"{c.s_long_mm:g} mm differs from the pitch of {pitch:g} mm: "
            "rows are evenly spaced, and groups of studs are not covered",
        )
    if not 2 <= member.rows <= _MAX_ROWS:
        yield "pitch_mm", f"half the span needs 2 to {_MAX_ROWS} rows, but {pitch:g} mm gives {member.rows}"


def section_refusals(member: Member, c: Design, state: plastic.Plastic, load: float) -> Iterator[Refusal]:
    """Where plastic theory does not hold, or shear governs under ``load`` in kN/m."""
    steel = member.steel
    flange = plastic.flange_slenderness(steel, state.steel_compressed_mm)
    if flange.ratio > flange.limit and not plastic.studs_hold_flange(
        member, _edge_mm(member, c), ribs_across(c)
    ):
        yield "steel_t_f_mm", _slender("top flange", flange, steel.r_mm)
    web = plastic.web_slenderness(steel, state.steel_compressed_mm)
    if web.ratio > web.limit:
        yield "steel_t_w_mm", _slender("web", web, steel.r_mm)
    if state.high_grade_axis > plastic.AXIS_DEEPEST:
        yield (
            "steel_f_y_mpa",
            f"above S355, a plastic neutral axis at {state.high_grade_axis:.2f} of the depth is not covered: "
            f"EN 1994-1-1 6.2.1.2(2) allows {plastic.AXIS_DEEPEST:g}",
        )
    shear_kn = load * member.span_mm / 2000
    resistance_kn = plastic.shear_resistance_n(steel) / 1000
    if shear_kn > resistance_kn:
        yield (
            "load_kn_per_m",
            f"{load:g} kN/m is more than the beam carries: "
            f"its shear of {shear_kn:.0f} kN exceeds the web's V_pl,Rd of {resistance_kn:.0f} kN",
        )


def _slender(part: str, slenderness: plastic.Slenderness, r_mm: float) -> str:
    hint = "" if r_mm else "; for a rolled section, give steel_r_mm"
    return (
        f"the {part} is of class 3 or 4 (c/t = {slenderness.ratio:.1f}, above {slenderness.limit:.1f}), "
        f"and only sections of class 1 and 2 are covered{hint}"
    )


def _edge_mm(member: Member, c: Design) -> float:
    return (member.steel.b_mm - row_width_mm(c)) / 2


def remarks(member: Member, c: Design, state: plastic.Plastic) -> Iterator[str]:
    """The clauses of EN 1994-1-1 that a checker would raise. None of them changes a number."""
    steel = member.steel
    widest_mm = member.span_mm / 4 + (c.n_r - 1) * c.s_y_mm
    if member.b_eff_mm > 1.005 * widest_mm:
        yield f"b_eff is used as given, but 5.4.1.2 allows only {widest_mm:.0f} mm"
    if _edge_mm(member, c) < EDGE_DISTANCE_MM:
        yield f"the studs are nearer the flange's edge than the {EDGE_DISTANCE_MM} mm of 6.6.5.6(2)"
    if c.n_r > 1 and c.d_mm > 2.5 * steel.t_f_mm:
        yield "studs beside the web are thicker than the 2.5 t_f of 6.6.5.7(5)"
    if state.full_moment_nmm > 2.5 * state.steel_moment_nmm:
        yield "M_pl,Rd is over 2.5 times the steel's: 6.6.1.3(4) asks for checks between support and mid-span"
    if steel.h_mm - 2 * steel.t_f_mm > 72 * steel.epsilon * steel.t_w_mm:
        yield "the web needs a check of shear buckling (6.2.2.3)"
    if 4 * state.moment_nmm / member.span_mm > plastic.shear_resistance_n(steel):
        yield "the web yields in shear before the beam reaches M_Rd"
    if c.slab != SOLID and member.slab_depth_mm - member.h_p_mm < 50:
        yield "there is less concrete above the deck than the 50 mm of 9.2.1(2)"
