"""Space-filling designs over valid connections: each point of a unit cube maps to one, and none is dropped.

There are three: the whole domain; the ordinary connections that people build and test; and those again, nearly
all in deck, in every rig and concrete that a laboratory may have.
"""

from collections.abc import Mapping
from typing import NamedTuple, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.stats import qmc

from surrogate.inputs.fields import DECK_SIZES, INPUT_COLUMNS

Array = NDArray[np.float64]
Cube = Mapping[str, Array]
Choice = TypeVar("Choice", str, float)

# The most influential come first, where Sobol' points are most even.
_AXES = (
    *(
        "kind",
        "d",
        "f_c",
        "layout",
        "h_p",
        "h_sc",
        "b_0",
        "offset",
        "density",
        "restraint",
        "t",
        "f_u",
        "s_y",
    ),
    *(
        "normal",
        "cover",
        "taper",
        "stiffener",
        "welding",
        "deck_f_y",
        "mesh",
        "width",
        "f_y",
        "s_long",
        "size",
    ),
)
_STUDS_IN_A_ROW = {"single": 1, "pair": 2, "staggered": 2, "three": 3}
_GOLDEN_RATIO = (1 + 5**0.5) / 2
_LABORATORY_SEEDS = 1_000_003  # keeps that design off the points of the other two
_STAND_IN_MM = 1000.0  # the width of a trough that the studs do not have to fit across


class _Kinds(NamedTuple):
    deck: NDArray[np.bool_]
    reentrant: NDArray[np.bool_]
    along: NDArray[np.bool_]
    layout: NDArray[np.str_]


def sample_connections(count: int, seed: int) -> pd.DataFrame:
    """Connections from the whole domain. A longer sample extends a shorter one of the same seed."""
    u = _cube(count, seed)
    kinds = _kinds(u, solid=0.24, along=0.14, reentrant=0.18)
    deck = kinds.deck
    d = _between(u["d"], 9.5, np.where(deck, 25.5, 32.5))
    h_p = _geometric(u["h_p"], 38, 110)
    lowest_mm = np.maximum(np.maximum(50, 2.6 * d), deck * (h_p + d))
    highest_mm = np.minimum(np.where(deck, np.minimum(h_p + 110, 200), 210), 14 * d)
    h_sc = _geometric(u["h_sc"], lowest_mm, highest_mm)
    light = u["density"] < 0.28
    sizes = {
        "d_mm": d,
        "h_sc_mm": h_sc,
        "f_c_mpa": _geometric(u["f_c"], 15, np.where(deck | light, 75, 120)),
        "density_kg_m3": np.where(light, _between(u["density"] / 0.28, 1380, 2190), np.nan),
        "f_u_mpa": _between(u["f_u"], 400, 650),
        "h_p_mm": h_p,
        "b_0_mm": _between(u["b_0"], np.maximum(55, 3.2 * d), 220),
        "t_mm": _geometric(u["t"], 0.7, 2.0),
        "deck_f_y_mpa": _between(u["deck_f_y"], 230, 550),
        "welding": _pick(u["welding"], {"through_deck": 0.8, "holes": 0.2}),
        "s_y_mm": _geometric(u["s_y"] ** 1.3, 2 * d + 2, np.where(kinds.layout == "three", 150, 300)),
        "s_long_mm": np.where(u["s_long"] < 0.45, d * _geometric(u["s_long"] / 0.45, 2.9, 20), np.nan),
        "slab_depth_mm": h_sc + _between(u["cover"] ** 1.5, 5, np.where(deck, 90, 150)),
        "slab_width_mm": _between(u["width"], 420, 1200),
        "mesh_layers": _pick(u["mesh"], {0: 0.15, 1: 0.6, 2: 0.25}),
        "normal_load_ratio": np.maximum(_between(u["normal"], -0.2, 0.2), 0),
        "uplift_restraint": np.clip(_between(u["restraint"], -0.05, 1.05), 0, 1),
        "concrete_toughness": u["toughness"],
    }
    # A quarter of the studs are central; the others lean towards the webs, as they do beside a stiffener.
    side = np.interp(u["offset"], [0, 0.3, 0.375, 0.625, 0.7, 1], [-1, -0.5, 0, 0, 0.5, 1])
    return _table(u, kinds, sizes, side, taper=_between(u["taper"], 0.15, 0.7))


def ordinary_connections(count: int, seed: int) -> pd.DataFrame:
    """Connections as people build and test them. A longer sample extends a shorter one of the same seed."""
    u = _cube(count, seed)
    return _ordinary(u, _kinds(u, solid=0.22, along=0.1, reentrant=0.08))


def laboratory_connections(count: int, seed: int) -> pd.DataFrame:
    """Ordinary connections, nearly all in deck, spread evenly over uplift restraint and toughness."""
    u = _cube(count, seed + _LABORATORY_SEEDS)
    connections = _ordinary(u, _kinds(u, solid=0.05, along=0.07, reentrant=0.08))
    # Rigs that leave the slab quite free are common.
    return connections.assign(
        uplift_restraint=np.clip(_between(u["restraint"], -0.1, 1.02), 0, 1).round(3),
        concrete_toughness=np.minimum(_between(u["toughness"], 0.05, 1.1), 1).round(3),
    )


def _ordinary(u: Cube, kinds: _Kinds) -> pd.DataFrame:
    deck = kinds.deck
    in_deck = _pick(u["d"], {9.7: 0.03, 12.8: 0.07, 16.0: 0.13, 19.0: 0.69, 22.1: 0.08})
    in_solid = _pick(u["d"], {12.8: 0.1, 16.0: 0.15, 19.0: 0.4, 22.1: 0.2, 25.2: 0.12, 31.0: 0.03})
    d = np.where(deck, in_deck, in_solid) * _between(u["size"], 0.98, 1.02)
    h_p = np.interp(u["h_p"], [0, 0.07, 0.65, 0.75, 1], [38, 48, 62, 72, 82])
    h_sc = np.where(deck, h_p + _between(u["h_sc"], 34, 66), d * _geometric(u["h_sc"], 3.8, 8))
    light = u["density"] < 0.17
    # A solid slab has no sheet, so that axis chooses between buildings and bridges.
    strongest_mpa = np.where(light, 48, np.where(deck, 55, np.where(u["t"] < 0.4, 115, 60)))
    sizes = {
        "d_mm": d,
        "h_sc_mm": h_sc,
        "f_c_mpa": _geometric(u["f_c"], 19, strongest_mpa),
        "density_kg_m3": np.where(light, _between(u["density"] / 0.17, 1600, 2000), np.nan),
        "f_u_mpa": _between(u["f_u"], 420, 620),
        "h_p_mm": h_p,
        "b_0_mm": np.interp(u["b_0"], [0, 0.08, 0.3, 0.9, 1], [75, 105, 135, 165, 185]),
        "t_mm": _geometric(u["t"] ** 1.3, 0.75, 1.5),
        "deck_f_y_mpa": _between(u["deck_f_y"], 270, 450),
        "welding": _pick(u["welding"], {"through_deck": 0.9, "holes": 0.1}),
        "s_y_mm": d * _geometric(u["s_y"], 3, np.where(kinds.layout == "three", 5.5, 7.5)),
        "s_long_mm": np.where(u["s_long"] < 0.3, d * _geometric(u["s_long"] / 0.3, 3, 16), np.nan),
        "slab_depth_mm": h_sc + _between(u["cover"] ** 1.2, 14, np.where(deck, 55, 75)),
        "slab_width_mm": _between(u["width"], 450, 1500),
        "mesh_layers": _pick(u["mesh"], {0: 0.03, 1: 0.75, 2: 0.22}),
        "normal_load_ratio": np.interp(u["normal"], [0, 0.62, 0.63, 0.92, 1], [0, 0, 0.04, 0.11, 0.2]),
        "uplift_restraint": np.interp(u["restraint"], [0, 0.02, 0.3, 0.7, 0.98, 1], [0, 0, 0.5, 0.5, 1, 1]),
        "concrete_toughness": u["toughness"],
    }
    side = np.interp(u["offset"], [0, 0.3, 0.301, 0.6, 0.601, 1], [-0.95, -0.55, 0, 0, 0.55, 0.95])
    return _table(u, kinds, sizes, side, taper=_between(u["taper"], 0.25, 0.6))


def in_solid_slab(connections: pd.DataFrame) -> pd.DataFrame:
    """The same studs and concrete without the deck. A staggered pair in one line takes the default spacing."""
    of_deck = [*DECK_SIZES, "welding", "position", "stiffener", "ribs"]
    solid = connections.drop(columns=of_deck, errors="ignore").assign(slab="solid")
    return solid.replace({"s_y_mm": {0: np.nan}})


def _cube(count: int, seed: int) -> Cube:
    points = qmc.Sobol(len(_AXES), rng=seed).random_base2(max(count - 1, 1).bit_length())
    # Another Sobol' axis would move every point, and stored campaigns could not resume. Steps of the golden
    # ratio spread as evenly.
    toughness = (np.random.default_rng(seed).random() + np.arange(count) * _GOLDEN_RATIO) % 1
    return dict(zip(_AXES, points[:count].T, strict=True)) | {"toughness": toughness}


def _kinds(u: Cube, solid: float, along: float, reentrant: float) -> _Kinds:
    """Choose each sampled connection's kind of slab, direction of ribs and layout of studs.

    ``solid`` and ``along`` are shares of all connections, and ``reentrant`` is a share of the decks.
    """
    deck = u["kind"] >= solid
    ribs_along = u["kind"] >= 1 - along
    within_kind = np.where(ribs_along, (1 - u["kind"]) / along, (u["kind"] - solid) / (1 - solid - along))
    layout = _pick(u["layout"], {"single": 0.52, "three": 0.09, "pair": 0.33, "staggered": 0.06})
    # Only a rib across the beam has two sides to stagger over.
    layout = np.where((layout == "staggered") & (~deck | ribs_along), "single", layout)
    return _Kinds(deck, deck & (within_kind < reentrant), ribs_along, layout)


def _table(u: Cube, kinds: _Kinds, sizes: Mapping[str, NDArray], side: Array, taper: Array) -> pd.DataFrame:
    """``sizes``, with the rib shaped and the studs placed in it. ``side`` runs from -1, unfavourable, to 1."""
    deck, reentrant, along, layout = kinds
    across = deck & ~along
    staggered = layout == "staggered"
    d = sizes["d_mm"]
    b_0 = sizes["b_0_mm"]
    flare_mm = taper * np.minimum(sizes["h_p_mm"], 0.6 * b_0)
    b_top = np.where(reentrant, b_0, b_0 + flare_mm)
    b_bot = np.where(reentrant, b_0 + 1.3 * flare_mm, b_0 - flare_mm)
    narrowest_mm = np.minimum(b_top, b_bot)
    reach_mm = np.minimum(narrowest_mm / 2 - d / 2 - 0.1, 0.33 * b_0)
    offset_mm = reach_mm * np.where(staggered, _between(u["offset"], 0.5, 1), side)

    # A row in a rib along the beam has as many studs as fit across it.
    room_mm = np.where(along, narrowest_mm - 1.3 * d, _STAND_IN_MM)
    n_r = np.minimum([_STUDS_IN_A_ROW[name] for name in layout], 1 + room_mm // (2 * d + 2)).astype(int)
    s_y_mm = np.minimum(sizes["s_y_mm"], room_mm / np.maximum(n_r - 1, 1))
    # A staggered pair is often welded in one line, over the beam's web.
    in_line = staggered & (u["s_long"] < 0.4) & (offset_mm > d + 1)
    s_y_mm = np.where(in_line, 0, s_y_mm)
    table = pd.DataFrame(sizes).assign(
        slab=np.where(reentrant, "reentrant", np.where(deck, "trapezoidal", "solid")),
        f_c_basis="cylinder",
        f_y_mpa=sizes["f_u_mpa"] * _between(u["f_y"], 0.75, 0.96),
        b_top_mm=b_top,
        b_bot_mm=b_bot,
        ribs=_only(deck, np.where(along, "along", "across")),
        welding=_only(deck, sizes["welding"]),
        n_r=n_r,
        s_y_mm=np.where(n_r > 1, s_y_mm, np.nan),
        position=_only(staggered, layout),
        e_mm=np.where(across, (b_top + b_bot) / 4 + offset_mm, np.nan),
        stiffener=_only(across, _pick(u["stiffener"], {"no": 0.5, "yes": 0.5})),
        s_long_mm=np.where(across, np.nan, sizes["s_long_mm"]),
        slab_width_mm=np.maximum(sizes["slab_width_mm"], (n_r - 1) * s_y_mm + 5 * d),
    )
    table.loc[~deck, list(DECK_SIZES)] = np.nan
    return table[[name for name in INPUT_COLUMNS if name in table]].round(3)


def _only(rows: NDArray[np.bool_], words: NDArray) -> NDArray[np.object_]:
    return np.where(rows, words, np.full(len(rows), None))


def _between(share: Array, low: Array | float, high: Array | float) -> Array:
    return low + (high - low) * share


def _geometric(share: Array, low: Array | float, high: Array | float) -> Array:
    return low * (high / low) ** share


def _pick(share: Array, weights: Mapping[Choice, float]) -> NDArray:
    return np.array(list(weights))[np.searchsorted(np.cumsum(list(weights.values()))[:-1], share)]
