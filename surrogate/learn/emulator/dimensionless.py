"""The dimensionless inputs of the XGBoost model and the ensemble, and the resistance that they scale."""

import numpy as np
from numpy.typing import NDArray

from surrogate.inputs.connection import SOLID, Design
from surrogate.model.features import NAMES, features

_PLAIN = (
    *("solid", "reentrant", "holes", "pair", "staggered", "stiffener", "offset", "stagger", "taper"),
    *("mesh", "normal_load", "offset_with_stiffener"),
)


def log_reference_kn(c: Design) -> NDArray[np.float64]:
    """A dowel's plastic resistance scales with its area and the root of both materials' strengths."""
    return np.log(np.pi / 4 * c.d_mm**2 * np.sqrt(c.f_u_mpa * c.f_cm_mpa) / 1000)


def inputs(c: Design) -> NDArray[np.float32]:
    """Shape (connection, input)."""
    deck, d = c.slab != SOLID, c.d_mm
    embedment, half_bottom = c.h_sc_mm - c.h_p_mm, c.b_bot_mm / 2
    # The diameter and the strength also enter alone, for the size effect and the ratio of f_t to f_c.
    always = (
        d / 19,
        c.f_cm_mpa / 30,
        c.f_cm_mpa / c.f_u_mpa,
        c.f_y_mpa / c.f_u_mpa,
        c.h_sc_mm / d,
        embedment / d,
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        in_deck = (
            c.h_p_mm / d,
            c.b_0_mm / c.h_p_mm,
            c.b_0_mm / d,
            embedment / c.h_p_mm,
            c.e_mm / d,
            (half_bottom + c.offset_mm) / d,
            (half_bottom - c.offset_mm) / d,
            c.t_mm / d,
        )
        logs = [np.where(deck, np.log(ratio), 0) for ratio in in_deck]
    others = (
        c.t_mm * c.deck_f_y_mpa / (d * np.sqrt(c.f_u_mpa * c.f_cm_mpa)) * (1 - c.holes),
        (c.n_r == 2) * embedment / (embedment + c.s_y_mm),
        (c.n_r == 2) * 4 * d / (4 * d + c.s_y_mm),
        d / c.s_long_mm,
        np.log(c.slab_depth_mm / c.h_sc_mm),
        c.h_sc_mm / np.minimum(c.slab_width_mm - c.s_y_mm, 700),
    )
    plain = features(c)[[NAMES.index(name) for name in _PLAIN]]
    return np.array([*np.log(always), *logs, *others, *plain], dtype=np.float32).T
