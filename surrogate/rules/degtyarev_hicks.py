"""Degtyarev and Hicks (doi 10.1016/j.engstruct.2023.116709), known from public implementations."""

from collections.abc import Iterator

import numpy as np

from surrogate.inputs.connection import Design
from surrogate.rules import ec4, materials, ollgaard
from surrogate.rules.rule import Reason, Rule, Values, beyond, without_deck


def _resistance_n(c: Design, basis: str) -> Values:
    """Their equation for the mean resistance in ribs across the beam."""
    nearest_e = materials.nearest_e_mm(c)
    e_t = nearest_e + (c.b_top_mm - c.b_bot_mm) / 4
    s_x = c.e_mm - nearest_e
    spacing = np.where(c.n_r == 2, (1 + 0.07 * s_x / c.d_mm) * (1.42 + 0.03 * c.s_y_mm / c.d_mm), 1.0)
    return (
        1.17
        * materials.shank_area_mm2(c.d_mm)
        * materials.f_c_mpa(c, basis) ** 0.1
        * materials.f_u_mpa(c, basis, ec4.F_U_CAP_RIBS_ACROSS_MPA) ** 0.9
        * (e_t / c.h_p_mm) ** 0.31
        * (c.b_bot_mm / c.b_top_mm) ** 0.38
        * (c.h_sc_mm / c.d_mm) ** 0.51
        * (c.t_mm / c.h_p_mm) ** 0.30
        * spacing
        / c.n_r
    )


def _limits(c: Design) -> Iterator[Reason]:
    # The authors' own limits are not known to us. These span the bundled tests that we checked it on.
    yield beyond(c.d_mm, 10, 22, "d")
    yield beyond(c.h_p_mm, 38, 80, "h_p")
    yield ollgaard.above_shank(c, _resistance_n(c, "mean"))


RULE = Rule("Degtyarev and Hicks", _resistance_n, lambda c: [without_deck(c)], _limits)
