"""The inputs of the exported graphs, by name. A manifest lists those that its model takes.

Stored models rely on what a name means, so never change a formula here: add another name.

Each feature is zero for a typical connection. No geometry feature depends on a strength, the diameter or
the sheet thickness, which is what lets the graph guarantee that Q_m never falls as one of those rises.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import NDArray

from surrogate.inputs.design import REENTRANT, SOLID, STAGGERED, Design, Values, in_deck_else
from surrogate.model import format_1

Formula = Callable[[Design], Values]

# Those that a model is trained on today.
STRENGTHS = format_1.STRENGTHS
GEOMETRY = format_1.GEOMETRY
NAMES = STRENGTHS + GEOMETRY


def _offset(c: Design) -> Values:
    """1 for a stud a quarter of the trough's width off its middle, on the favourable side."""
    return 4 * c.offset_mm / in_deck_else(c, c.b_0_mm, 150)


def _one_sided_offset(c: Design) -> Values:
    return _offset(c) * (c.position != STAGGERED)


# Ratios to a typical value. The feature is their logarithm.
_RATIOS: dict[str, Formula] = {
    "d": lambda c: c.d_mm / 19,
    "f_c": lambda c: c.f_cm_mpa / 30,
    "f_u": lambda c: c.f_u_mpa / 500,
    "f_y": lambda c: c.f_y_mpa / 425,
    "t": lambda c: in_deck_else(c, c.t_mm, 1),
    "deck_f_y": lambda c: in_deck_else(c, c.deck_f_y_mpa, 350) / 350,
    "h_sc": lambda c: c.h_sc_mm / 100,
    "h_p": lambda c: in_deck_else(c, c.h_p_mm, 60) / 60,
    "b_0": lambda c: in_deck_else(c, c.b_0_mm, 150) / 150,
    "taper": lambda c: in_deck_else(c, c.b_top_mm, 1.4) / (1.4 * in_deck_else(c, c.b_bot_mm, 1)),
    "embedment": lambda c: (c.h_sc_mm - c.h_p_mm) / (40 + 60 * (c.slab == SOLID)),  # 100 mm in a solid slab
    "cover": lambda c: (c.slab_depth_mm - c.h_sc_mm + 20) / 50,
}
_PLAIN: dict[str, Formula] = {
    "solid": lambda c: c.slab == SOLID,
    "deck": lambda c: c.slab != SOLID,
    "reentrant": lambda c: c.slab == REENTRANT,
    "holes": lambda c: c.holes,
    "pair": lambda c: c.n_r == 2,
    "staggered": lambda c: c.position == STAGGERED,
    "stiffener": lambda c: c.stiffener,
    "offset": _one_sided_offset,
    "stagger": lambda c: _offset(c) * (c.position == STAGGERED),
    "close_pair": lambda c: (c.n_r == 2) * 200 / (c.s_y_mm + 100),
    "close_row": lambda c: 150 / c.s_long_mm,
    "narrow_slab": lambda c: (400 / (c.slab_width_mm - c.s_y_mm)) ** 2,
    "mesh": lambda c: c.mesh_layers - 1,
    "normal_load": lambda c: 10 * c.normal_load_ratio,
    "normal_load_on_pair": lambda c: 10 * c.normal_load_ratio * (c.n_r == 2),
    "offset_with_stiffener": lambda c: _one_sided_offset(c) * c.stiffener,
}
FEATURES = _RATIOS | _PLAIN


def features(c: Design, names: tuple[str, ...] = NAMES) -> NDArray[np.float32]:
    """The features ``names`` of a design of arrays or of floats, in the shape (feature, connection)."""
    table = np.array([FEATURES[name](c) for name in names], dtype=np.float32).reshape(len(names), -1)
    ratios = _places_of_ratios(names)
    table[ratios] = np.log(table[ratios])
    return table


@cache
def _places_of_ratios(names: tuple[str, ...]) -> NDArray[np.intp]:
    return np.flatnonzero([name in _RATIOS for name in names])
