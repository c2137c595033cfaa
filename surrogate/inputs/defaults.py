"""Filling in what was left empty, and saying so.

The rules are written once over ``Ops``, so that one connection runs on plain floats and a table on arrays.
"""

import math
from collections.abc import Mapping
from functools import lru_cache
from operator import itemgetter

import numpy as np

from surrogate.inputs.design import (
    CENTRAL,
    FAVOURABLE,
    FLOAT_OPS,
    REENTRANT,
    SOLID,
    STAGGERED,
    TRAPEZOIDAL,
    UNFAVOURABLE,
    WELD_DIAMETER_OVER_D,
    Design,
    Mask,
    Ops,
    V,
    Values,
    absolute,
)
from surrogate.inputs.fields import CHOICES, INPUTS

LIGHTWEIGHT_BELOW_KG_M3 = 2200.0  # EN 1992-1-1 11.1.1
MEAN_OVER_SPECIFIED_MPA = 8.0  # EN 1992-1-1 Table 3.1
CYLINDER_OVER_CUBE = 0.8  # of 150 mm
_USUAL_S_Y_MM = 100.0

_CUBE, _CUBE_100, _SPECIFIED = map(CHOICES["f_c_basis"].index, ("cube", "cube100", "specified"))
_CONSTANTS = [(i.name, i.default_code, i.scope) for i in INPUTS.values() if i.default_code is not None]
_SOURCES = {i.quantity: i.name for i in INPUTS.values() if i.quantity != "f_cm_mpa"}
_in_design_order = itemgetter(*(_SOURCES.get(quantity, quantity) for quantity in Design._fields))
if _unread := sorted({declared.quantity for declared in INPUTS.values()} - set(Design._fields)):
    raise TypeError(f"Design needs the field {_unread[0]}, or that input would be ignored")

# ``Design.defaults`` must fit one float, so it is a set of flags: one for each input that mattered and was
# empty, and these, which change what the notes say.
_SPECIAL_CASES = ("lightweight_density", "fitted_s_y", "unused_position")
_FLAGGED = (*(name for name, declared in INPUTS.items() if declared.has_default), *_SPECIAL_CASES)
DEFAULT_BITS = {name: 2**place for place, name in enumerate(_FLAGGED)}


class _Filling:
    """A connection's inputs while their defaults are filled in, with a record of which were taken."""

    def __init__(self, given: Mapping[str, Values], ops: Ops) -> None:
        self.given = given
        self.ops = ops
        self.values = dict(given)
        self.defaults: Values = 0

    def fill(self, name: str, default: Values, matters: Mask = True, otherwise: Values = 0.0) -> Values:
        """Set one input, and return it: the value given, or ``default`` if it is empty.

        Where the input has no meaning, so that ``matters`` is false, it is set to ``otherwise``.
        """
        value = self.given[name]
        if self.ops is FLOAT_OPS:  # the same as below, in a third of the time
            if not matters:
                value = otherwise
            elif math.isnan(value):
                value = default
                self.defaults += DEFAULT_BITS[name]
        else:
            missing = self.ops.empty(value)
            self.flag(name, missing & matters)
            value = self.ops.where(matters, self.ops.where(missing, default, value), otherwise)
        self.values[name] = value
        return value

    def flag(self, name: str, rows: Mask) -> None:
        self.defaults = self.defaults + rows * DEFAULT_BITS[name]


def complete(given: Mapping[str, V], ops: Ops) -> Design[V]:
    """Fill the defaults. ``given`` holds every input as a number, with NaN for empty."""
    inputs = _Filling(given, ops)
    slab = inputs.fill("slab", ops.where(ops.empty(given["h_p_mm"]), SOLID, TRAPEZOIDAL))
    deck = slab != SOLID
    along = deck & (given["ribs"] == 1)
    scopes: dict[str, Mask] = {
        "always": True,
        "deck": deck,
        "across": deck & (given["ribs"] != 1),
        "row": given["n_r"] > 1,
        "lengthwise": (slab == SOLID) | along,
    }
    for name, constant, scope in _CONSTANTS:
        inputs.fill(name, constant, scopes[scope])
    _fill_concrete(inputs)
    f_u = inputs.fill("f_u_mpa", ops.where(given["f_y_mpa"] > 475, given["f_y_mpa"] / 0.95, 500.0))
    inputs.fill("f_y_mpa", 0.85 * f_u)
    _fill_rib(inputs, deck)
    _fill_position(inputs, scopes["across"])
    if ops.any(along):
        _fill_row_in_trough(inputs, along, scopes["row"])
    else:
        inputs.fill("s_y_mm", _USUAL_S_Y_MM, scopes["row"])
    inputs.fill("s_long_mm", math.inf, scopes["lengthwise"], otherwise=math.inf)
    inputs.fill("slab_depth_mm", given["h_sc_mm"] + 30)
    inputs.values["defaults"] = inputs.defaults
    return Design._make(_in_design_order(inputs.values))


def _fill_concrete(inputs: _Filling) -> None:
    given = inputs.given
    values = inputs.values
    ops = inputs.ops
    basis = values["f_c_basis"]
    to_cylinder = ops.where(basis == _CUBE, CYLINDER_OVER_CUBE, ops.where(basis == _CUBE_100, 0.75, 1.0))
    values["f_cm_mpa"] = given["f_c_mpa"] * to_cylinder + MEAN_OVER_SPECIFIED_MPA * (basis == _SPECIFIED)
    light_by_density = ops.empty(given["concrete_type"]) & (given["density_kg_m3"] < LIGHTWEIGHT_BELOW_KG_M3)
    lightweight = light_by_density | (given["concrete_type"] == 1)
    values["concrete_type"] = 1.0 * lightweight
    inputs.fill("density_kg_m3", ops.where(lightweight, 1800.0, 2400.0))
    inputs.flag("lightweight_density", lightweight & ops.empty(given["density_kg_m3"]))


def _fill_rib(inputs: _Filling, deck: Mask) -> None:
    given = inputs.given
    values = inputs.values
    ops = inputs.ops
    for name in ("h_p_mm", "b_0_mm", "t_mm"):
        values[name] = ops.where(deck, given[name], 0.0)
    h_p = values["h_p_mm"]
    b_0 = values["b_0_mm"]
    reentrant = values["slab"] == REENTRANT
    usual_top = b_0 + ops.minimum(0.5 * h_p, 0.2 * b_0)
    open_top = ops.where(ops.empty(given["b_bot_mm"]), usual_top, 2 * b_0 - given["b_bot_mm"])
    b_top = inputs.fill("b_top_mm", ops.where(reentrant, b_0, open_top), deck)
    inputs.fill("b_bot_mm", ops.where(reentrant, b_top + 0.5 * h_p, 2 * b_0 - b_top), deck)


def _fill_position(inputs: _Filling, across: Mask) -> None:
    """``position`` and ``e_mm`` say the same in two ways, so each is the other's default."""
    values = inputs.values
    where = inputs.ops.where
    minimum = inputs.ops.minimum
    b_0 = values["b_0_mm"]
    middle = where(values["slab"] == REENTRANT, (values["b_top_mm"] + values["b_bot_mm"]) / 4, b_0 / 2)
    stated = inputs.given["e_mm"] - middle
    from_e = where(stated > b_0 / 10, FAVOURABLE, where(stated < -b_0 / 10, UNFAVOURABLE, CENTRAL))
    position = inputs.fill("position", from_e, across)
    side = where(position == CENTRAL, 0.0, where(position == UNFAVOURABLE, -1.0, 1.0))
    room = inputs.ops.maximum(minimum(values["b_top_mm"], values["b_bot_mm"]) / 2 - values["d_mm"] / 2, 0.0)
    offset = inputs.fill("e_mm", middle + side * minimum(b_0 / 4, room), across, otherwise=middle) - middle
    values["offset_mm"] = where(position == STAGGERED, absolute(offset), offset)
    values["e_mm"] = middle + values["offset_mm"]


def _fill_row_in_trough(inputs: _Filling, along: Mask, row: Mask) -> None:
    """With ribs along the beam, the row stands across the trough, and its welds must clear the webs."""
    given = inputs.given
    values = inputs.values
    ops = inputs.ops
    room = ops.minimum(values["b_top_mm"], values["b_bot_mm"]) - WELD_DIAMETER_OVER_D * values["d_mm"]
    widest = room / ops.maximum(values["n_r"] - 1, 1)
    tight = along & row & (widest < _USUAL_S_Y_MM)
    inputs.fill("s_y_mm", ops.where(tight, widest, _USUAL_S_Y_MM), row)
    inputs.flag("fitted_s_y", tight & ops.empty(given["s_y_mm"]))
    inputs.flag("unused_position", along & ((given["position"] > CENTRAL) | (given["e_mm"] > 0)))


def is_default(defaults: Values, name: str) -> Mask:
    """Whether the input ``name`` mattered and was empty, by ``Design.defaults``."""
    if isinstance(defaults, np.ndarray):  # the remainder of a float is slow
        return defaults.astype(np.int64) & DEFAULT_BITS[name] > 0
    return defaults // DEFAULT_BITS[name] % 2 == 1


@lru_cache(4096)
def defaults_note(
    defaults: float,
    also: tuple[str, ...] = (),
    without: tuple[str, ...] = (),
    instead: tuple[tuple[str, str], ...] = (),
) -> str:
    """The text that names the defaults in one connection's ``Design.defaults``.

    An input that is declared ``quiet`` is named only if it is in ``also``. Those in ``without`` never are.
    ``instead`` pairs an input with what stands for it, where that is not its declared default.
    """
    taken = {name for name in DEFAULT_BITS if is_default(defaults, name)}
    notes = {name: declared.note for name, declared in INPUTS.items() if name in also or not declared.quiet}
    if "lightweight_density" in taken:
        notes["density_kg_m3"] = "density_kg_m3=1800"
    if "fitted_s_y" in taken:
        notes["s_y_mm"] = "s_y_mm (what fits the trough)"
    if "density_kg_m3" not in taken and "concrete_type" in notes:
        notes["concrete_type"] = "concrete_type (from the density)"
    notes |= {name: f"{name}={value}" for name, value in instead}
    named = [notes[name] for name in INPUTS if name in taken and name in notes and name not in without]
    parts = ["position and e_mm are not used with ribs along the beam"] if "unused_position" in taken else []
    if named:
        parts.append("defaults: " + ", ".join(named))
    return "; ".join(parts)
