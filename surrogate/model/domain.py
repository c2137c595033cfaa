"""The training domain: the range of each input among the FE runs, and how far a connection lies outside."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from surrogate.inputs.connection import SOLID, Design

Ranges = dict[str, tuple[float, float]]

# Beyond these the input no longer matters, so any larger value is as well covered.
_OPEN_ABOVE = ("s_long_mm/d_mm", "slab_width_mm")
NO_LIMIT = 1e9
_MARGIN = 0.02  # a sample never quite reaches the ends of its range


class Excess(NamedTuple):
    distance: Any  # root sum of squares of the log ratios by which the limits are passed
    outside: int | NDArray[np.int64]  # a bit for each range that is left, in the order of the ranges


def _quantities(c: Design) -> Iterator[tuple[str, Any, Any]]:
    """Each limited quantity as (name, value, whether it applies)."""
    solid, deck, anywhere = c.slab == SOLID, c.slab != SOLID, c.d_mm > 0
    yield "d_mm", c.d_mm, anywhere
    yield "h_sc_mm", c.h_sc_mm, anywhere
    yield "f_c_mpa (cylinder)", c.f_cm_mpa, anywhere
    yield "f_u_mpa", c.f_u_mpa, anywhere
    yield "f_y_mpa/f_u_mpa", c.f_y_mpa / c.f_u_mpa, anywhere
    yield "h_sc_mm/d_mm", c.h_sc_mm / c.d_mm, anywhere
    yield "h_p_mm", c.h_p_mm, deck
    yield "b_0_mm", c.b_0_mm, deck
    yield "t_mm", c.t_mm, deck
    yield "deck_f_y_mpa", c.deck_f_y_mpa, deck
    yield "b_0_mm/d_mm", c.b_0_mm / c.d_mm, deck
    yield "b_top_mm/b_bot_mm", c.b_top_mm / (c.b_bot_mm + solid), deck
    yield "e_mm/b_0_mm", c.e_mm / (c.b_0_mm + solid), deck
    yield "(h_sc_mm-h_p_mm)/d_mm", (c.h_sc_mm - c.h_p_mm) / c.d_mm, deck
    yield "h_sc_mm-h_p_mm", c.h_sc_mm - c.h_p_mm, deck
    yield "s_y_mm", c.s_y_mm, c.n_r == 2
    yield "s_long_mm/d_mm", c.s_long_mm / c.d_mm, c.s_long_mm < math.inf
    yield "slab_depth_mm/h_sc_mm", c.slab_depth_mm / c.h_sc_mm, anywhere
    yield "slab_width_mm", c.slab_width_mm, anywhere
    yield "normal_load_ratio", c.normal_load_ratio, anywhere


def ranges_of(runs: Design) -> Ranges:
    """The ranges that the runs span, with a small margin."""
    ranges = {}
    for name, values, applies in _quantities(runs):
        seen = values[applies] if applies.any() else np.zeros(1)
        low, high = (float(f"{end:.3g}") for end in (seen.min() * (1 - _MARGIN), seen.max() * (1 + _MARGIN)))
        ranges[name] = (low, NO_LIMIT if name in _OPEN_ABOVE else high)
    return ranges


def excess(c: Design, ranges: Ranges) -> Excess:
    """For a design of floats or of arrays."""
    single = not isinstance(c.d_mm, np.ndarray)
    squares: Any = 0.0 if single else np.zeros(len(c.d_mm))
    outside: Any = 0 if single else np.zeros(len(c.d_mm), dtype=np.int64)
    for bit, (name, value, applies) in enumerate(_quantities(c)):
        low, high = ranges[name]
        out = applies & ((value < low) | (value > high))
        if out if single else out.any():
            nearest = np.clip(value, low, high) + 1e-3
            squares = squares + np.where(out, np.log(np.clip((value + 1e-3) / nearest, 0.2, 5)) ** 2, 0)
            outside = outside + out * (1 << bit)
    return Excess(squares**0.5, outside)


def outside_note(outside: int, ranges: Ranges) -> str:
    """The text for ``Excess.outside``."""
    left = [
        f"{name} (from {low:g})" if high == NO_LIMIT else f"{name} ({low:g} to {high:g})"
        for bit, (name, (low, high)) in enumerate(ranges.items())
        if outside >> bit & 1
    ]
    return "outside the training domain: " + ", ".join(left) if left else ""


RANGE_NAMES = tuple(name for name, _, _ in _quantities(Design(*[1.0] * len(Design._fields))))
