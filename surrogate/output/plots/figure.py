"""The colours that all figures share, and saving a figure to a file or into a page."""

import base64
import io
from collections.abc import Sequence
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from surrogate.atomic import replacing
from surrogate.errors import InputError

# Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY, GREY = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#D55E00",
    "#CC79A7",
    "#56B4E9",
    "#666666",
)
PALETTE = (BLUE, ORANGE, GREEN, RED, PURPLE, SKY, GREY)

_FORMATS = (".png", ".svg", ".pdf")
_PRINT_DPI = 200


class _NotebookFigure(Figure):
    def _repr_png_(self) -> bytes:
        # A notebook draws a plain ``Figure`` only once pyplot has been used.
        png = io.BytesIO()
        self.savefig(png, format="png")
        return png.getvalue()


def new_figure(width_in: float = 7.0, height_in: float = 4.5) -> Figure:
    """An empty figure that lays itself out, and needs no display."""
    return _NotebookFigure(figsize=(width_in, height_in), dpi=110, layout="constrained")


def diagonal(axes: Axes, top: float) -> None:
    """Make ``axes`` a parity plot from zero to ``top``."""
    axes.plot([0, top], [0, top], color=GREY, lw=0.8)
    axes.set(xlim=(0, top), ylim=(0, top), aspect="equal")


def log_diagonal(panels: Sequence[Axes]) -> None:
    """Make each panel a parity plot on one logarithmic scale, which takes in all that is drawn in them."""
    low = min(min(axes.dataLim.minposx, axes.dataLim.minposy) for axes in panels) / 1.3
    high = max(max(axes.dataLim.max) for axes in panels) * 1.3
    for axes in panels:
        axes.plot([low, high], [low, high], color=GREY, lw=0.8, zorder=1)
        axes.set(xscale="log", yscale="log", xlim=(low, high), ylim=(low, high), aspect="equal")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            axis.set_major_formatter("{x:g}")
            axis.set_minor_formatter(NullFormatter())


def plain(text: object) -> str:
    """Users' text as a label: dollar signs would otherwise start a formula."""
    return str(text).replace("$", r"\$")


def check_plot_path(path: Path) -> None:
    """Refuse a file type that we cannot draw, before the work that leads to the plot."""
    if path.suffix.lower() not in _FORMATS:
        raise InputError(f"{path}: a plot's name must end in {', '.join(_FORMATS)}")


def save(figure: Figure, path: Path) -> None:
    """Write a figure as PNG, SVG or PDF, by the suffix of ``path``, atomically."""
    check_plot_path(path)
    with replacing(path) as draft:
        figure.savefig(draft, dpi=_PRINT_DPI)


def data_uri(figure: Figure) -> str:
    """The figure as the ``src`` of an image in a self-contained page."""
    png = io.BytesIO()
    figure.savefig(png, format="png")
    return "data:image/png;base64," + base64.b64encode(png.getvalue()).decode()
