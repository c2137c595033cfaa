"""Test over predicted against each input, which shows the trends that a model misses."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from numpy.typing import NDArray

from surrogate.errors import InputError, Problem
from surrogate.inputs.batch import to_design
from surrogate.inputs.design import SOLID, Designs
from surrogate.inputs.fields import INPUTS
from surrogate.notation.units import us_column
from surrogate.output.marks import shortened
from surrogate.output.plots.figure import GREY, plain
from surrogate.output.plots.markers import Markers, legend_below
from surrogate.output.symbols import axis_label

_USUAL = ("d_mm", "h_sc_mm", "f_c_mpa", "f_u_mpa", "h_p_mm", "b_0_mm", "n_r", "position", "slab", "t_mm")
_MOST_USUAL = 8
_BAND = "#ececec"
_GOLDEN_RATIO = (5**0.5 - 1) / 2
_TICKS = (0.1, 0.2, 0.33, 0.5, 0.67, 0.8, 1, 1.25, 1.5, 2, 3, 5, 10)
_US_UNITS = {"(mm": "(in", "(MPa": "(ksi", "(kg/m³": "(pcf"}


class Variable(NamedTuple):
    """What one panel has along its axis."""

    label: str
    values: NDArray[np.float64]  # NaN where it has no meaning
    words: Sequence[str] = ()  # what 0, 1, 2 ... stand for


def variables(results: pd.DataFrame, names: Sequence[str] | None, units: str = "si") -> list[Variable]:
    """The inputs or other columns in ``names``; without any, the main inputs that vary among the tests."""
    design = to_design(results)
    if names:
        return [_input(design, name, units) if name in INPUTS else _column(results, name) for name in names]
    usual = [_input(design, name, units) for name in _USUAL]
    varying = [each for each in usual if pd.Series(each.values).nunique() > 1]
    return varying[:_MOST_USUAL] or [_input(design, "f_c_mpa", units)]


def size_in(shown: Sequence[Variable]) -> tuple[float, float]:
    """The width and the height that the panels need."""
    down, across = _grid(len(shown))
    slanted = any(_is_slanted(variable.words) for variable in shown)
    return max(2.3 * across + 0.3, 7), (2.2 + 1.1 * slanted) * down + 0.6


def draw_residuals(
    figure: Figure | SubFigure,
    results: pd.DataFrame,
    shown: Sequence[Variable],
    level: float,
    keyed: bool = True,
) -> None:
    """Draw test over predicted against each variable, a panel for each.

    ``results`` holds ``q_m_kn`` and ``pred_q_m_kn``, and may hold the interval. Unless it is ``keyed``, the legend
    leaves the markers to another part of the figure.
    """
    over = results.reindex(columns=["q_m_kn", "pred_q_lo_kn", "pred_q_hi_kn"]).astype(float)
    over = over.div(results["pred_q_m_kn"].to_numpy(dtype=float), axis=0)
    ratio = over["q_m_kn"].to_numpy()
    has_interval = over["pred_q_lo_kn"].notna().any()
    low, high = over[["pred_q_lo_kn", "pred_q_hi_kn"]].median() if has_interval else (1, 1)
    reach = 1.1 * max(np.nanmax(ratio), 1 / np.nanmin(ratio), high, 1.25)
    ticks = [tick for tick in _TICKS if reach < 2.5 or tick not in (0.67, 0.8, 1.25, 1.5)]
    markers = Markers(results)
    key = markers.key() if keyed else {}
    down, across = _grid(len(shown))
    for place, variable in enumerate(shown):
        axes = figure.add_subplot(down, across, place + 1)
        markers.draw(axes, _places(axes, variable), ratio)
        if has_interval:
            key[f"Typical {100 * level:g} % interval"] = axes.axhspan(low, high, color=_BAND, lw=0, zorder=0)
        axes.axhline(1, color=GREY, lw=0.8, zorder=1)
        axes.set_yscale("log")
        at_left = place % across == 0
        axes.set_yticks(ticks, [f"{tick:g}" * at_left for tick in ticks])
        axes.minorticks_off()
        axes.set(ylim=(1 / reach, reach), ylabel="Test / predicted" * at_left)
        axes.set_xlabel(variable.label, fontsize="small")
        axes.tick_params(labelsize="small")
    figure.align_xlabels()
    if key:
        legend_below(figure, key)


def _is_slanted(words: Sequence[str]) -> bool:
    return sum(map(len, words)) > 26


def _grid(count: int) -> tuple[int, int]:
    down = math.ceil(count / 4)
    return down, math.ceil(count / down)


def _input(c: Designs, name: str, units: str) -> Variable:
    declared = INPUTS[name]
    if name == "f_c_basis":
        raise InputError([Problem(None, name, "is drawn as a part of f_c_mpa, the mean cylinder strength")])
    values = getattr(c, declared.quantity)
    deck = c.slab != SOLID
    applies = {"deck": deck, "across": deck & (c.ribs_along == 0), "row": c.n_r > 1}.get(declared.scope, True)
    values = np.where(applies & np.isfinite(values), values, np.nan)
    label = axis_label(name).replace("{c}", "{cm}")  # cubes and classes have become a mean on cylinders
    if declared.every_value:
        words = [str(word).replace("_", " ") for word in declared.every_value]
        return Variable(label, values - (declared.limits[0] if declared.limits else 0), words)
    if units == "us":
        for ours, theirs in _US_UNITS.items():
            label = label.replace(ours, theirs)
        values = values / us_column(name)[1]
    return Variable(label, values)


def _column(results: pd.DataFrame, name: str) -> Variable:
    if name not in results:
        raise InputError([Problem(None, name, "is neither an input nor a column of the tests")])
    if results[name].dtype.kind in "fiu":
        return Variable(plain(name), results[name].to_numpy(dtype=float, na_value=np.nan))
    codes, words = pd.factorize(results[name])
    return Variable(
        plain(name), np.where(codes < 0, np.nan, codes), [plain(shortened(str(w))) for w in words]
    )


def _places(axes: Axes, variable: Variable) -> NDArray[np.float64]:
    """Where each test goes along the axis. Tests in one category are spread sideways."""
    if not variable.words:
        axes.margins(x=0.08)
        return variable.values
    codes = pd.Series(variable.values)
    present = sorted(codes.dropna().unique())
    words = [variable.words[int(code)] for code in present]
    slanted = _is_slanted(words)
    axes.set_xticks(range(len(words)), words, rotation=40 * slanted, ha="right" if slanted else "center")
    axes.set_xlim(-0.5, max(len(words), 1) - 0.5)
    # Steps of the golden ratio scatter them, so that the order of the rows does not look like a trend.
    aside = (0.5 + codes.groupby(codes).cumcount() * _GOLDEN_RATIO) % 1 - 0.5
    return np.asarray(codes.rank(method="dense") - 1 + 0.5 * aside, dtype=np.float64)
