"""The training domain: the range of each quantity among the FE runs, and how far a connection lies outside.

A manifest gives its ranges by the names in ``QUANTITIES``, so never change what a name means.
"""

import math
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from surrogate.inputs.design import SOLID, Design, Designs, Mask, Values, in_deck_else

Ranges = Mapping[str, tuple[float, float]]

NO_LIMIT = 1e9
_MARGIN = 0.02  # a sample never quite reaches the ends of its range


class Quantity(NamedTuple):
    """An input, or a ratio of inputs, whose range among the FE runs bounds the training domain."""

    value: Callable[[Design], Values]
    applies: Callable[[Design], Mask] | None = None  # None for every connection
    open_above: bool = False  # beyond the runs it no longer matters, so any larger value is as well covered


def _has_deck(c: Design) -> Mask:
    return c.slab != SOLID


QUANTITIES = {
    "d_mm": Quantity(lambda c: c.d_mm),
    "h_sc_mm": Quantity(lambda c: c.h_sc_mm),
    "f_c_mpa (cylinder)": Quantity(lambda c: c.f_cm_mpa),
    "f_u_mpa": Quantity(lambda c: c.f_u_mpa),
    "f_y_mpa/f_u_mpa": Quantity(lambda c: c.f_y_mpa / c.f_u_mpa),
    "h_sc_mm/d_mm": Quantity(lambda c: c.h_sc_mm / c.d_mm),
    "h_p_mm": Quantity(lambda c: c.h_p_mm, _has_deck),
    "b_0_mm": Quantity(lambda c: c.b_0_mm, _has_deck),
    "t_mm": Quantity(lambda c: c.t_mm, _has_deck),
    "deck_f_y_mpa": Quantity(lambda c: c.deck_f_y_mpa, _has_deck),
    "b_0_mm/d_mm": Quantity(lambda c: c.b_0_mm / c.d_mm, _has_deck),
    "b_top_mm/b_bot_mm": Quantity(lambda c: c.b_top_mm / in_deck_else(c, c.b_bot_mm, 1), _has_deck),
    "e_mm/b_0_mm": Quantity(lambda c: c.e_mm / in_deck_else(c, c.b_0_mm, 1), _has_deck),
    "(h_sc_mm-h_p_mm)/d_mm": Quantity(lambda c: (c.h_sc_mm - c.h_p_mm) / c.d_mm, _has_deck),
    "h_sc_mm-h_p_mm": Quantity(lambda c: c.h_sc_mm - c.h_p_mm, _has_deck),
    "s_y_mm": Quantity(lambda c: c.s_y_mm, lambda c: c.n_r > 1),
    "s_long_mm/d_mm": Quantity(
        lambda c: c.s_long_mm / c.d_mm, lambda c: c.s_long_mm < math.inf, open_above=True
    ),
    "slab_depth_mm/h_sc_mm": Quantity(lambda c: c.slab_depth_mm / c.h_sc_mm),
    "slab_width_mm": Quantity(lambda c: c.slab_width_mm, open_above=True),
    "normal_load_ratio": Quantity(lambda c: c.normal_load_ratio),
    "d_mm in deck": Quantity(lambda c: c.d_mm, _has_deck),
    "f_c_mpa (cylinder) in deck": Quantity(lambda c: c.f_cm_mpa, _has_deck),
    "f_c_mpa (cylinder), lightweight": Quantity(lambda c: c.f_cm_mpa, lambda c: c.lightweight == 1),
    "density_kg_m3": Quantity(lambda c: c.density_kg_m3, open_above=True),
}
RANGE_NAMES = tuple(QUANTITIES)  # those that a model is given today


class Excess(NamedTuple):
    """Whether connections lie outside the training domain, how far, and in which quantities."""

    distance: Values  # root sum of squares of the log ratios by which the limits are passed
    outside: Mask  # whether any range is left
    left: dict[str, Mask]  # each range that some connection leaves, and which do


def ranges_of(runs: Designs, names: Iterable[str] = RANGE_NAMES) -> dict[str, tuple[float, float]]:
    """The ranges that the runs span, with a small margin."""
    ranges = {}
    for name in names:
        value, applies, open_above = QUANTITIES[name]
        seen = np.asarray(value(runs))[applies(runs) if applies else ...]
        if not len(seen):
            seen = np.zeros(1)
        low = float(f"{seen.min() * (1 - _MARGIN):.3g}")
        high = float(f"{seen.max() * (1 + _MARGIN):.3g}")
        ranges[name] = (low, NO_LIMIT if open_above else high)
    return ranges


def excess(c: Design, ranges: Ranges) -> Excess:
    """How far a design of floats or of arrays lies outside ``ranges``. ``export`` traces this."""
    single = isinstance(c.d_mm, (float, int))
    squares: Values = 0.0 if single else np.zeros_like(c.d_mm, dtype=float)
    outside: Mask = False if single else np.zeros_like(c.d_mm, dtype=bool)
    left = {}
    for name, (low, high) in ranges.items():
        quantity = QUANTITIES[name]
        value = quantity.value(c)
        if single and low <= value <= high:
            continue  # the usual case, and a server meets it for every request
        out = (value < low) | (value > high)
        if quantity.applies:
            out = out & quantity.applies(c)
        if out if isinstance(out, bool) else out.any():
            # The small shift lets a range start at zero, and the clip keeps one wild input from ruling all.
            ratio = np.clip((value + 1e-3) / (np.clip(value, low, high) + 1e-3), 0.2, 5)
            squares = squares + np.where(out, np.log(ratio) ** 2, 0)
            outside = outside | out
            left[name] = out
    return Excess(squares**0.5, outside, left)


def ranges_table(ranges: Ranges) -> pd.DataFrame:
    """``ranges`` as a model card shows them."""
    rows = [
        (name, f"{low:g}", f"{high:g}" if high < NO_LIMIT else "any") for name, (low, high) in ranges.items()
    ]
    return pd.DataFrame(rows, columns=["quantity", "from", "to"])


def outside_note(left: Collection[str], ranges: Ranges) -> str:
    """The text that names the ranges in ``left``."""
    named = [
        f"{name} (from {low:g})" if high == NO_LIMIT else f"{name} ({low:g} to {high:g})"
        for name, (low, high) in ranges.items()
        if name in left
    ]
    return "outside the training domain: " + ", ".join(named) if named else ""
