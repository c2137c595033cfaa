"""The inputs of the exported graphs, by name. A manifest lists those that its model takes.

Stored models rely on what a name means, so never change a formula here: add another name.

Most features are zero for a typical connection.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import NDArray

from surrogate.inputs.defaults import LIGHTWEIGHT_BELOW_KG_M3, is_default
from surrogate.inputs.design import REENTRANT, SOLID, STAGGERED, Design, OneDesign, Values, in_deck_else
from surrogate.inputs.fields import INPUTS

Formula = Callable[[Design], Values]

# Those that a model is trained on today: of one stud in a solid slab, of its neighbours, and of the deck.
OF_STUD = (
    *("d", "f_c", "f_u", "f_y", "density", "h_sc", "depth"),
    *("narrow", "mesh", "normal_load", "restraint", "toughness"),
)
# How little is known of the last two.
OF_LABORATORY = ("restraint_unknown", "toughness_unknown")
OF_NEIGHBOURS = ("row", "three", "crowding", "close_row")
OF_DECK = (
    *("deck", "along", "reentrant", "holes", "staggered", "stagger", "stiffener", "h_p", "taper"),
    *("t", "deck_f_y", "b_0", "above_deck", "offset", "in_front"),
)
# Products of those, for the correction towards tests and for the network's fixed parts.
COMBINED = (
    *("deck_d", "deck_f_c", "deck_f_u", "deck_density", "deck_row", "deck_normal_load", "three_across"),
    *("far_from_web", "near_web", "pressed", "far_from_web_pressed", "one"),
)
NAMES = OF_STUD + OF_LABORATORY + OF_NEIGHBOURS + OF_DECK + COMBINED
# Every input that a feature reads. One that is declared later is refused until it is added here.
INPUTS_READ = (
    *("slab", "d_mm", "h_sc_mm", "f_c_mpa", "f_c_basis", "f_u_mpa", "f_y_mpa"),
    *("concrete_type", "density_kg_m3"),
    *("h_p_mm", "b_0_mm", "t_mm", "b_top_mm", "b_bot_mm", "deck_f_y_mpa", "ribs", "welding", "stiffener"),
    *("n_r", "s_y_mm", "position", "e_mm", "s_long_mm", "slab_depth_mm", "slab_width_mm", "mesh_layers"),
    *("normal_load_ratio", "uplift_restraint", "concrete_toughness"),
)


def known_inputs() -> dict[str, tuple[str | int, ...] | None]:
    """``INPUTS_READ`` as a manifest lists them, with the words or counts of each."""
    return {name: INPUTS[name].every_value or None for name in INPUTS_READ}


def _offset(c: Design) -> Values:
    """1 for a stud a quarter of the trough's width off its middle, on the favourable side."""
    return 4 * c.offset_mm / in_deck_else(c, c.b_0_mm, 150)


def _one_sided_offset(c: Design) -> Values:
    return _offset(c) * (c.position != STAGGERED)


def _positive(value: Values) -> Values:
    return value * (value > 0)


def _deck_only(c: Design, ratio: Values) -> Values:
    return 1 + (ratio - 1) * (c.slab != SOLID)


def _density(c: Design) -> Values:
    return 1 - _positive(1 - c.density_kg_m3 / LIGHTWEIGHT_BELOW_KG_M3)


def _in_front(c: Design) -> Values:
    """The trough's floor in front of the stud, with 15 mm added, over its usual 75 mm."""
    return _deck_only(c, (15 + c.b_bot_mm / 2 + c.offset_mm * (c.position != STAGGERED)) / 75)


def _pressed(c: Design) -> Values:
    """Near 1 for any usual normal load on a deck: to the slips, it matters more whether than how much."""
    return (c.slab != SOLID) * 1.3 * c.normal_load_ratio / (c.normal_load_ratio + 0.03)


def _levelling_off(offset: Values) -> Values:
    """0 up to the middle, and near 1 for any usual place beside it."""
    return 1.1 * _positive(offset) / (offset * offset + 0.2) ** 0.5


def _wide_trough(c: Design) -> Values:
    """Near 0 for a rib across the beam so narrow that every stud is close to the web, and else near 1."""
    squared = (90 / in_deck_else(c, c.b_0_mm, 150)) ** 2  # three squarings are far quicker than a power
    return 1 / (1 + (squared**2) ** 2 * (c.slab != SOLID) * (1 - c.ribs_along))


def _far_from_web(c: Design) -> Values:
    return _levelling_off(_one_sided_offset(c)) * _wide_trough(c)


def _oversize(c: Design) -> Values:
    """1 for a 22 mm stud welded through the sheet, and 0 up to the 20 mm that EN 1994 allows."""
    return (c.slab != SOLID) * (1 - c.holes) * _positive(c.d_mm - 20) / 2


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
    "density": _density,
    "deck_density": lambda c: _deck_only(c, _density(c)),
    "depth": lambda c: c.slab_depth_mm / 140,
    "above_deck": lambda c: _deck_only(c, (c.h_sc_mm - c.h_p_mm + 5) / 50),
    "in_front": _in_front,
    "deck_d": lambda c: _deck_only(c, c.d_mm / 19),
    "deck_f_c": lambda c: _deck_only(c, c.f_cm_mpa / 30),
    "deck_f_u": lambda c: _deck_only(c, c.f_u_mpa / 500),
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
    "one": lambda c: c.d_mm > 0,
    "narrow": lambda c: (400 / c.slab_width_mm) ** 2,
    "restraint": lambda c: 2 * c.uplift_restraint - 1,
    "restraint_unknown": lambda c: is_default(c.defaults, "uplift_restraint"),
    "toughness": lambda c: 2 * c.concrete_toughness - 1,
    "toughness_unknown": lambda c: is_default(c.defaults, "concrete_toughness"),
    "row": lambda c: c.n_r > 1,
    "three": lambda c: c.n_r > 2,
    "three_across": lambda c: (c.n_r > 2) * (c.slab != SOLID) * (1 - c.ribs_along),
    "crowding": lambda c: (c.n_r > 1) * 200 / (c.s_y_mm + 100),
    "along": lambda c: c.ribs_along,
    "deck_row": lambda c: (c.slab != SOLID) & (c.n_r > 1),
    "deck_normal_load": lambda c: (c.slab != SOLID) * 10 * c.normal_load_ratio,
    "favourable": lambda c: _positive(_one_sided_offset(c)),
    "unfavourable": lambda c: _positive(-_one_sided_offset(c)),
    "pressed": _pressed,
    "favourable_pressed": lambda c: _positive(_one_sided_offset(c)) * _pressed(c),
    "far_from_web": _far_from_web,
    "far_from_web_pressed": lambda c: _far_from_web(c) * _pressed(c),
    "near_web": lambda c: 1 - (1 - _levelling_off(-_one_sided_offset(c))) * _wide_trough(c),
    "oversize": _oversize,
}
FEATURES = _RATIOS | _PLAIN


def features(c: Design | list[OneDesign], names: tuple[str, ...] = NAMES) -> NDArray[np.float32]:
    """The features ``names`` as (feature, connection), of a design of arrays or of floats, or a list of the latter."""
    formulas, is_ratio = _recipe(names)
    if not isinstance(c, list) and isinstance(c.d_mm, np.ndarray):
        table = np.empty((len(names), len(c.d_mm)), dtype=np.float32)
        for row, formula, ratio in zip(table, formulas, is_ratio[:, 0], strict=True):
            row[:] = formula(c)
            if ratio:
                np.log(row, out=row)
        return table
    designs = c if isinstance(c, list) else [c]
    values = [formula(design) for formula in formulas for design in designs]
    table = np.array(values, dtype=np.float32).reshape(len(names), -1)
    return np.log(table, out=table, where=is_ratio)


def feature(c: Design, name: str) -> Values:
    """One of ``features``, for ``export`` to trace."""
    value = FEATURES[name](c)
    return np.log(value) if name in _RATIOS else value


@cache
def _recipe(names: tuple[str, ...]) -> tuple[list[Formula], NDArray[np.bool_]]:
    return [FEATURES[name] for name in names], np.array([[name in _RATIOS] for name in names])
