"""The dimensionless inputs of the boosted trees and the ensembles, and the resistance that they scale."""

import numpy as np
from numpy.typing import NDArray

from surrogate.fe.settings import Constants
from surrogate.inputs.design import SOLID, Designs
from surrogate.model.features import features
from surrogate.rules.materials import shank_area_mm2

_PLAIN = (
    *("solid", "along", "reentrant", "holes", "row", "three", "staggered", "stiffener", "offset", "stagger"),
    *("taper", "mesh", "density", "normal_load", "restraint", "toughness", "offset_with_stiffener"),
)


def log_reference_kn(c: Designs) -> NDArray[np.float64]:
    """The logarithm of the reference resistance by which Q_m is made dimensionless.

    Like a dowel's plastic resistance, it scales with the shank's area and the root of both materials' strengths.
    """
    return np.log(shank_area_mm2(c.d_mm) * np.sqrt(c.f_u_mpa * c.f_cm_mpa) / 1000)


def tensile_strength_kn(c: Designs) -> NDArray[np.float64]:
    return shank_area_mm2(c.d_mm) * c.f_u_mpa / 1000


def inputs(c: Designs) -> NDArray[np.float32]:
    """The dimensionless inputs, as (connection, input)."""
    d = c.d_mm
    embedment = c.h_sc_mm - c.h_p_mm
    neighbours = c.n_r - 1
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
            (c.b_bot_mm / 2 + c.offset_mm) / d,
            (c.b_bot_mm / 2 - c.offset_mm) / d,
            c.t_mm / d,
        )
        logs = [np.where(c.slab != SOLID, np.log(ratio), 0) for ratio in in_deck]
    others = (
        c.t_mm * c.deck_f_y_mpa / (d * np.sqrt(c.f_u_mpa * c.f_cm_mpa)) * (1 - c.holes),
        np.log(c.n_r / (1 + neighbours * c.s_y_mm / (c.s_y_mm + 2 * embedment))),  # cones that overlap
        neighbours * 4 * d / (4 * d + c.s_y_mm),
        np.where(c.n_r > 1, c.s_y_mm / d, 0),
        d / c.s_long_mm,
        (c.slab_depth_mm - c.h_sc_mm) / d,
        np.log(c.slab_depth_mm / c.h_sc_mm),
        c.h_sc_mm / np.minimum(c.slab_width_mm - neighbours * c.s_y_mm, 640),
        # The rig and the normal load both hold the slab down. The second is their force in the solver.
        np.log(0.15 + 0.3 * c.uplift_restraint + 2 * c.normal_load_ratio),
        np.log(0.01 + Constants().hold_down(c.uplift_restraint) + c.normal_load_ratio),
    )
    return np.array([*np.log(always), *logs, *others, *features(c, _PLAIN)], dtype=np.float32).T
