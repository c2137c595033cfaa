"""A space-filling design over valid connections: each point of a unit cube maps to one, and none is dropped."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.stats import qmc

from surrogate.inputs.connection import DECK_SIZES

# The most influential come first, where Sobol' points are most even.
_AXES = (
    *("slab", "d", "f_c", "layout", "h_p", "h_sc", "b_0", "offset", "t", "f_u", "s_y", "normal", "cover"),
    *("taper", "stiffener", "welding", "deck_f_y", "mesh", "width", "f_y"),
)

Array = NDArray[np.float64]


def sample_connections(count: int, seed: int) -> pd.DataFrame:
    """The first ``count`` points of a scrambled Sobol' sequence, so a longer campaign extends a shorter."""
    cube = qmc.Sobol(len(_AXES), rng=seed).random_base2(max(count - 1, 1).bit_length())[:count]
    u = dict(zip(_AXES, cube.T, strict=True))
    slab = _pick(u["slab"], {"solid": 0.18, "trapezoidal": 0.67, "reentrant": 0.15})
    empty = np.full(count, None)
    deck, reentrant = slab != "solid", slab == "reentrant"
    d = _between(u["d"], 9.5, 25.5)
    h_p = _between(u["h_p"], 38, 110, geometric=True)
    least_height = np.maximum(np.maximum(50, 2.6 * d), deck * (h_p + d))
    h_sc = _between(u["h_sc"], least_height, np.where(deck, np.minimum(h_p + 110, 200), 200), geometric=True)
    b_0 = _between(u["b_0"], np.maximum(60, 3.2 * d), 220)
    taper = _between(u["taper"], 0.15, 0.7) * np.minimum(h_p, 0.6 * b_0)
    b_top, b_bot = np.where(reentrant, b_0, b_0 + taper), np.where(reentrant, b_0 + 1.3 * taper, b_0 - taper)

    layout = _pick(u["layout"], {"single": 0.53, "pair": 0.39, "staggered": 0.08})
    staggered = deck & (layout == "staggered")
    reach = np.minimum(np.minimum(b_top, b_bot) / 2 - d / 2 - 0.1, 0.33 * b_0)
    # A quarter of the studs are central; the others lean towards the webs, as they do beside a stiffener.
    side = np.interp(u["offset"], [0, 0.3, 0.375, 0.625, 0.7, 1], [-1, -0.5, 0, 0, 0.5, 1])
    offset = reach * np.where(staggered, _between(u["offset"], 0.5, 1), side)
    f_u = _between(u["f_u"], 400, 650)
    table = pd.DataFrame(
        {
            "slab": slab,
            "d_mm": d,
            "h_sc_mm": h_sc,
            "f_c_mpa": _between(u["f_c"], 15, 70, geometric=True),
            "f_c_basis": "cylinder",
            "f_u_mpa": f_u,
            "f_y_mpa": f_u * _between(u["f_y"], 0.75, 0.96),
            "h_p_mm": h_p,
            "b_0_mm": b_0,
            "t_mm": _between(u["t"], 0.7, 2.0, geometric=True),
            "b_top_mm": b_top,
            "b_bot_mm": b_bot,
            "deck_f_y_mpa": _between(u["deck_f_y"], 250, 550),
            "welding": np.where(deck, _pick(u["welding"], {"through_deck": 0.82, "holes": 0.18}), empty),
            "n_r": np.where(layout == "single", 1, 2),
            "s_y_mm": np.where(
                layout == "single", np.nan, _between(u["s_y"] ** 1.3, 2 * d + 2, 300, geometric=True)
            ),
            "position": np.where(staggered, "staggered", empty),
            "e_mm": (b_top + b_bot) / 4 + offset,
            "stiffener": np.where(deck, _pick(u["stiffener"], {"no": 0.55, "yes": 0.45}), empty),
            # A solid slab has no trough, so that axis sets the spacing along the beam.
            "s_long_mm": np.where(
                ~deck & (u["b_0"] < 0.4), d * _between(u["b_0"] / 0.4, 4.5, 20, geometric=True), np.nan
            ),
            "slab_depth_mm": h_sc + _between(u["cover"] ** 1.5, 5, np.where(deck, 90, 150)),
            "slab_width_mm": _between(u["width"], 420, 1200),
            "mesh_layers": _pick(u["mesh"], {0: 0.15, 1: 0.6, 2: 0.25}),
            "normal_load_ratio": np.maximum(_between(u["normal"], -0.2, 0.2), 0),
        }
    )
    table.loc[~deck, list(DECK_SIZES)] = np.nan
    return table.round(3)


def _between(share: Array, low: Array | float, high: Array | float, geometric: bool = False) -> Array:
    return low * (high / low) ** share if geometric else low + (high - low) * share


def _pick(share: Array, weights: dict) -> NDArray:
    return np.array(list(weights))[np.searchsorted(np.cumsum(list(weights.values()))[:-1], share)]
