"""The figures of tests against a model, from a table of the tests and their predictions."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.figure import Figure, SubFigure

from surrogate.errors import InputError
from surrogate.model.predictor import Predictor
from surrogate.output.marks import marks, shortened
from surrogate.output.plots import load_slip, parity, residuals
from surrogate.output.plots.figure import new_figure
from surrogate.output.plots.markers import Markers
from surrogate.tables.formats.grid import warn


def parity_figure(results: pd.DataFrame, level: float, units: str = "si", title: str = "studslip") -> Figure:
    figure = new_figure(parity.WIDTH_IN, parity.height_in(results))
    parity.draw_parity(figure, results, level, units, title)
    return figure


def residuals_figure(
    results: pd.DataFrame, names: Sequence[str] | None, level: float, units: str = "si"
) -> Figure:
    shown = residuals.variables(results, names, units)
    width_in, height_in = residuals.size_in(shown)
    figure = new_figure(width_in, height_in + Markers(results).key_height_in(width_in))
    residuals.draw_residuals(figure, results, shown, level)
    return figure


def measured_figure(
    tests: pd.DataFrame,
    predictor: Predictor,
    level: float = 0.9,
    laboratory: str | None = None,
    units: str = "si",
    ollgaard: bool = False,
) -> Figure:
    shown = _with_slips(tests)
    if shown.empty:
        raise InputError("no test has a curve_kn, an s_m_mm or an s_u90_mm to draw")
    figure = new_figure(*load_slip.panels_size_in(len(shown)))
    _draw_measured(figure, shown, predictor, level, laboratory, units, ollgaard)
    return figure


def evaluation_figure(
    results: pd.DataFrame, predictor: Predictor, level: float, laboratory: str | None, units: str = "si"
) -> Figure:
    """Parity, residuals and any measured slips, one above the other."""
    variables = residuals.variables(results, None, units)
    shown = _with_slips(results)
    heights_in = [parity.height_in(results), residuals.size_in(variables)[1]]
    heights_in += [load_slip.panels_size_in(len(shown))[1]] if len(shown) else []
    figure = new_figure(parity.WIDTH_IN, sum(heights_in))
    parts = figure.subfigures(len(heights_in), height_ratios=heights_in, hspace=0.04, squeeze=False)[:, 0]
    parity.draw_parity(parts[0], results, level, units)
    residuals.draw_residuals(parts[1], results, variables, level, keyed=False)
    if len(shown):
        _draw_measured(parts[2], shown, predictor, level, laboratory, units)
    return figure


def _with_slips(tests: pd.DataFrame) -> pd.DataFrame:
    """The tests that get a panel. If there are too many, whole curves go first."""
    shown = tests[load_slip.has_slips(tests)]
    if len(shown) <= load_slip.MAX_PANELS:
        return shown
    warn(
        f"the plot shows the curves of only {load_slip.MAX_PANELS} of the {len(shown)} tests that report a slip"
    )
    lacks_curve = shown.reindex(columns=["curve_kn"])["curve_kn"].isna().to_numpy()
    return shown.iloc[lacks_curve.argsort(kind="stable")[: load_slip.MAX_PANELS]]


def _draw_measured(
    figure: Figure | SubFigure,
    tests: pd.DataFrame,
    predictor: Predictor,
    level: float,
    laboratory: str | None,
    units: str,
    ollgaard: bool = False,
) -> None:
    titles = marks(tests)
    if "study" in tests and tests["study"].nunique() > 1:
        titles = [
            f"{shortened(str(study))}\n{mark}" for study, mark in zip(tests["study"], titles, strict=True)
        ]
    inside = predictor.resistance(tests, level, laboratory).in_domain
    titles = [title + load_slip.OUTSIDE * (not ok) for title, ok in zip(titles, inside, strict=True)]
    curves = predictor.curve(tests, level, laboratory)
    load_slip.draw_measured(figure, tests, curves, titles, level, units, ollgaard)
