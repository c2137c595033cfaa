"""A marker for each test, the same in every panel: by its own mark if there are few, and else by its study."""

import math
from collections import Counter
from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from surrogate.output.marks import marks, shortened
from surrogate.output.plots.figure import GREY, PALETTE, plain

_COLOURS = [colour for colour in PALETTE if colour != GREY]
_SHAPES = "os^Dv"
_MOST_NAMED = 14
_OTHERS = "Other studies"
_LETTERS_PER_INCH = 15
_LEGEND_ROW_IN = 0.2


class Markers:
    """The marker of each test in ``results``. A test that the model was ``trained_on`` gets an open one."""

    def __init__(self, results: pd.DataFrame) -> None:
        count = len(results)
        self._groups = _groups(results).to_numpy()
        self._seen = np.asarray(results.get("trained_on", np.zeros(count)), dtype=bool)
        self._size = 6 if count <= 30 else 4 if count <= 200 else 3
        # The studies with most tests come first, so that no two of them share a colour.
        named = [group for group, _ in Counter(self._groups).most_common() if group != _OTHERS]
        self._styles = {
            group: (_COLOURS[place % len(_COLOURS)], _SHAPES[place % len(_SHAPES)])
            for place, group in enumerate(named)
        }
        if _OTHERS in self._groups:
            self._styles[_OTHERS] = (GREY, ".")

    def draw(self, axes: Axes, x: ArrayLike, y: ArrayLike) -> None:
        points = np.array([x, y], dtype=float)
        for group, (colour, shape) in reversed(self._styles.items()):
            for seen, face in ((False, colour), (True, "none")):
                rows = (self._groups == group) & (self._seen == seen)
                if rows.any():
                    axes.plot(*points[:, rows], shape, color=colour, ms=self._size, mfc=face, mew=0.8)

    def key(self) -> dict[str, Artist]:
        """The legend's entries."""
        entries: dict[str, Artist] = {
            plain(group): Line2D([], [], ls="", ms=5, color=colour, marker=shape)
            for group, (colour, shape) in self._styles.items()
        }
        if self._seen.any():
            entries["Open: used in training"] = Line2D([], [], ls="", marker="o", ms=5, color="k", mfc="none")
        return entries

    def key_height_in(self, width_in: float) -> float:
        """The height that the legend needs, with one more entry for the interval."""
        labels = [*self.key(), "Typical 90 % interval"]
        return _LEGEND_ROW_IN * math.ceil(len(labels) / _columns(labels, width_in))


def legend_below(figure: Figure | SubFigure, entries: Mapping[str, Artist]) -> None:
    """Put the legend under the figure, in as few rows as fit."""
    columns = _columns(list(entries), figure.bbox.width / figure.dpi)
    figure.legend(
        entries.values(),
        list(entries),
        loc="outside lower center",
        ncols=columns,
        frameon=False,
        fontsize="small",
    )


def _columns(labels: list[str], width_in: float) -> int:
    widths_in = [0.6 + len(label) / _LETTERS_PER_INCH for label in labels]
    return len(labels) if sum(widths_in) < width_in else max(1, int(width_in / max(widths_in)))


def _groups(results: pd.DataFrame) -> "pd.Series[str]":
    studies = (
        results.reindex(columns=["study"])["study"].astype(object).fillna("Tests").astype(str).map(shortened)
    )
    if len(results) <= _MOST_NAMED:
        own = pd.Series(marks(results), results.index)
        return own if studies.nunique() == 1 else studies + ": " + own
    return studies.where(studies.isin(studies.value_counts().index[:_MOST_NAMED]), _OTHERS)
