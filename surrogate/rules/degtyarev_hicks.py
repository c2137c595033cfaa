"""Degtyarev and Hicks (doi 10.1016/j.engstruct.2023.116709), known from public implementations."""

from collections.abc import Iterator

import numpy as np

from surrogate.inputs.design import Design, Values, absolute
from surrogate.rules import ec4, materials, ollgaard
from surrogate.rules.rule import Reason, Rule, beyond, lightweight, ribs_along, three_in_a_rib, without_deck


def _resistance_n(c: Design, basis: str) -> Values:
    """Their equation for ribs across the beam. The characteristic value has a lower coefficient, and keeps f_cm."""
    coefficient = 1.17 if basis == "mean" else 0.9
    nearest_e = materials.nearest_e_mm(c)
    e_t = nearest_e + (c.b_top_mm - c.b_bot_mm) / 4
    s_x = c.e_mm - nearest_e
    spacing = np.where(c.n_r == 2, (1 + 0.07 * s_x / c.d_mm) * (1.42 + 0.03 * c.s_y_mm / c.d_mm), 1.0)
    return (
        coefficient
        * materials.shank_area_mm2(c.d_mm)
        * c.f_cm_mpa**0.1
        * materials.f_u_mpa(c, basis, ec4.F_U_CAP_RIBS_ACROSS_MPA) ** 0.9
        * (e_t / c.h_p_mm) ** 0.31
        * (c.b_bot_mm / c.b_top_mm) ** 0.38
        * (c.h_sc_mm / c.d_mm) ** 0.51
        * (c.t_mm / c.h_p_mm) ** 0.30
        * spacing
        / c.n_r
    )


def _exclusions(c: Design) -> list[Reason]:
    return [without_deck(c), ribs_along(c), three_in_a_rib(c), lightweight(c)]


def _limits(c: Design) -> Iterator[Reason]:
    """What the authors' own application accepts, with room for 3/4 and 7/8 in studs and 22 gauge sheet."""
    yield Reason((absolute(c.d_mm - 19) > 0.3) & (absolute(c.d_mm - 22) > 0.3), "d not 19 or 22 mm")
    yield beyond(c.h_p_mm, 38, 136, "h_p")
    yield beyond(np.round(c.t_mm, 2), 0.75, 1.52, "t")
    yield ollgaard.above_shank(c, _resistance_n(c, "mean"))


RULE = Rule("Degtyarev and Hicks", _resistance_n, _exclusions, _limits)
