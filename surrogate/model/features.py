"""The inputs of the exported graphs. They are part of the model folder's format.

Each is zero for a typical connection. No geometry feature depends on a strength, the diameter or the sheet
thickness, which is what lets the graph guarantee that Q_m never falls as one of those rises.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from surrogate.inputs.connection import REENTRANT, SOLID, STAGGERED, Design

STRENGTHS = ("d", "f_c", "f_u", "f_y", "t", "deck_f_y")
GEOMETRY = (
    *("solid", "deck", "reentrant", "holes", "pair", "staggered", "stiffener", "offset", "stagger"),
    *("h_sc", "h_p", "b_0", "taper", "embedment", "close_pair", "close_row", "cover", "narrow_slab", "mesh"),
    *("normal_load", "normal_load_on_pair", "offset_with_stiffener"),
)
NAMES = STRENGTHS + GEOMETRY


def features(c: Design) -> NDArray[np.float32]:
    """Shape (feature, connection), for a design of arrays or of floats."""
    solid, deck, pair, staggered = c.slab == SOLID, c.slab != SOLID, c.n_r == 2, c.position == STAGGERED
    b_0 = c.b_0_mm + 150 * solid
    offset = 4 * c.offset_mm / b_0
    one_sided, normal_load = offset - offset * staggered, 10 * c.normal_load_ratio
    ratios: dict[str, Any] = {
        "d": c.d_mm / 19,
        "f_c": c.f_cm_mpa / 30,
        "f_u": c.f_u_mpa / 500,
        "f_y": c.f_y_mpa / 425,
        "t": c.t_mm + solid,
        "deck_f_y": c.deck_f_y_mpa / 350 + solid,
        "h_sc": c.h_sc_mm / 100,
        "h_p": c.h_p_mm / 60 + solid,
        "b_0": b_0 / 150,
        "taper": (c.b_top_mm + 1.4 * solid) / (1.4 * (c.b_bot_mm + solid)),
        "embedment": (c.h_sc_mm - c.h_p_mm) / (40 + 60 * solid),
        "cover": (c.slab_depth_mm - c.h_sc_mm + 20) / 50,
    }
    plain: dict[str, Any] = {
        "solid": solid,
        "deck": deck,
        "reentrant": c.slab == REENTRANT,
        "holes": c.holes,
        "pair": pair,
        "staggered": staggered,
        "stiffener": c.stiffener,
        "offset": one_sided,
        "stagger": offset * staggered,
        "close_pair": pair * 200 / (c.s_y_mm + 100),
        "close_row": 150 / c.s_long_mm,
        "narrow_slab": (400 / (c.slab_width_mm - c.s_y_mm)) ** 2,
        "mesh": c.mesh_layers - 1,
        "normal_load": normal_load,
        "normal_load_on_pair": normal_load * pair,
        "offset_with_stiffener": one_sided * c.stiffener,
    }
    table = np.array([ratios[name] if name in ratios else plain[name] for name in NAMES], dtype=np.float32)
    table = table.reshape(len(NAMES), -1)
    logged = [place for place, name in enumerate(NAMES) if name in ratios]
    table[logged] = np.log(table[logged])
    return table
