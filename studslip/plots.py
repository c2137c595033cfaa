"""Figures for a paper. Each function returns a matplotlib ``Figure``, and needs the extra ``plot``.

The figures of a sensitivity study, such as ``sobol_figure``, need the extra ``study``. In their examples,
``result`` is from ``run_study``.

Examples
--------
>>> studslip.plots.parity_figure(tests).savefig("parity.pdf")
"""

from collections.abc import Sequence
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Literal

import pandas as pd

from pipelines.evaluate import per_test
from pipelines.extras import needing
from studslip._arguments import Tests, checked_tests
from surrogate.errors import InputError
from surrogate.inputs.batch import Connections, to_design, to_frame
from surrogate.inputs.connection import Connection
from surrogate.model.predictor import Predictor
from surrogate.output.marks import marks
from surrogate.rules import ec4_and_beta

with needing("plot"):
    from matplotlib.figure import Figure

    from surrogate.output.plots import evaluation, load_slip

if TYPE_CHECKING:
    from surrogate.sensitivity.figures import (
        beta_figure,
        map_figure,
        rule_indices_figure,
        scatter_figure,
        sobol_figure,
        sweep_figure,
        unsafe_figure,
    )

__all__ = [
    "beta_figure",
    "curves_figure",
    "map_figure",
    "measured_figure",
    "parity_figure",
    "residuals_figure",
    "rule_indices_figure",
    "scatter_figure",
    "sobol_figure",
    "sweep_figure",
    "unsafe_figure",
]

Units = Literal["si", "us"]


def curves_figure(
    connections: Connections,
    predictor: Predictor | None = None,
    *,
    labels: Sequence[str] | None = None,
    level: float = 0.9,
    laboratory: str | None = None,
    units: Units = "si",
) -> Figure:
    """Draw predicted load-slip curves: up to 12 in panels with their bands, or up to 21 in one.

    Parameters
    ----------
    connections : Connection, list of them, or DataFrame
        In mm and MPa.
    predictor : Predictor, optional
        The default is the shipped model.
    labels : list of str, optional
        One for each connection. The default is the table's own column, such as ``id``, ``mark`` or ``specimen``.
    level : float
        The share of tests that the band should hold.
    laboratory : str, optional
        One of ``predictor.laboratories``, to predict the next test there.
    units : {"si", "us"}
        Draw in mm and kN, or in inches and kips.

    Examples
    --------
    >>> pair = stud.model_copy(update={"n_r": 2})
    >>> figure = studslip.plots.curves_figure([stud, pair], labels=["Single", "Pair"])
    """
    frame = to_frame(connections)
    if not 1 <= len(frame) <= load_slip.MAX_CURVES:
        raise InputError(f"a figure shows 1 to {load_slip.MAX_CURVES} connections, not {len(frame)}")
    if labels is not None and len(labels) != len(frame):
        raise InputError(f"there are {len(labels)} labels for {len(frame)} connections")
    predictor = predictor or Predictor.load()
    inside = predictor.resistance(frame, level, laboratory).in_domain
    if labels is None:
        labels = [""] if isinstance(connections, Connection) else marks(frame)
    titles = {
        row + 1: f"{label}{load_slip.OUTSIDE * (not inside[row])}".strip() for row, label in enumerate(labels)
    }
    return load_slip.curves_figure(predictor.curve(frame, level, laboratory), titles, level, units)


def measured_figure(
    tests: Tests,
    predictor: Predictor | None = None,
    *,
    level: float = 0.9,
    laboratory: str | None = None,
    units: Units = "si",
) -> Figure:
    """Draw each test's measured curve, peak and slip capacity over its predicted band, for up to 12 tests.

    Parameters
    ----------
    tests : path or DataFrame
        In mm, MPa and kN per stud. Those with a ``curve_kn``, an ``s_m_mm`` or an ``s_u90_mm`` are drawn. As in
        ``Predictor.curve``, an empty normal load is taken as none.
    predictor : Predictor, optional
        The default is the shipped model.
    level : float
        The share of tests that the band should hold.
    laboratory : str, optional
        One of ``predictor.laboratories``, if the tests were made there.
    units : {"si", "us"}
        Draw in mm and kN, or in inches and kips.

    Examples
    --------
    >>> figure = studslip.plots.measured_figure(studslip.reduce(specimens="examples/laboratory/specimens.csv"))
    """
    return evaluation.measured_figure(
        checked_tests(tests), predictor or Predictor.load(), level, laboratory, units
    )


def parity_figure(
    tests: Tests,
    predictor: Predictor | None = None,
    *,
    level: float = 0.9,
    laboratory: str | None = None,
    units: Units = "si",
) -> Figure:
    """Draw tests against their predicted Q_m, beside EN 1994's k_t and β·k_t on mean strengths.

    Parameters
    ----------
    tests : path or DataFrame
        In mm, MPa and kN per stud. A column ``pred_q_m_kn``, as from a cross-validation, is drawn as it is,
        unless you give a ``predictor`` or a ``laboratory``.
    predictor : Predictor, optional
        The default is the shipped model. Tests that it was trained on get open markers.
    level : float
        The share of tests that the intervals should hold, or that the table's own were made for.
    laboratory : str, optional
        One of ``predictor.laboratories``, if the tests were made there.
    units : {"si", "us"}
        Draw in kN or in kips.

    Examples
    --------
    >>> figure = studslip.plots.parity_figure("examples/laboratory/tests.csv")
    """
    return evaluation.parity_figure(_predicted(tests, predictor, level, laboratory), level, units)


def residuals_figure(
    tests: Tests,
    predictor: Predictor | None = None,
    *,
    against: str | Sequence[str] | None = None,
    level: float = 0.9,
    laboratory: str | None = None,
    units: Units = "si",
) -> Figure:
    """Draw test over predicted against each input, to show a trend that the model misses.

    Parameters
    ----------
    tests : path or DataFrame
        As for ``parity_figure``. An empty input is drawn at its default.
    predictor : Predictor, optional
        The default is the shipped model. Tests that it was trained on get open markers.
    against : str or list of str, optional
        Inputs, or any other columns, such as ``study``. The default is the main inputs that vary.
    level : float
        The share of tests that the intervals should hold, or that the table's own were made for.
    laboratory : str, optional
        One of ``predictor.laboratories``, if the tests were made there.
    units : {"si", "us"}
        Draw the inputs in mm and MPa, or in inches and ksi.

    Examples
    --------
    >>> figure = studslip.plots.residuals_figure(tests, against=["f_c_mpa", "position"])
    """
    load_slip.scales(units)
    names = [against] if isinstance(against, str) else against
    return evaluation.residuals_figure(_predicted(tests, predictor, level, laboratory), names, level, units)


def _predicted(
    tests: Tests, predictor: Predictor | None, level: float, laboratory: str | None
) -> pd.DataFrame:
    table = checked_tests(tests)
    if predictor or laboratory or "pred_q_m_kn" not in table:
        return per_test(table, predictor or Predictor.load(), level, laboratory)
    ec4_kn, beta_kn = ec4_and_beta(to_design(table))
    return table.assign(ec4_kn=ec4_kn, beta_kn=beta_kn)


def _of_a_study(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'studslip.plots' has no attribute {name!r}")
    with needing("study"):
        return getattr(import_module("surrogate.sensitivity.figures"), name)


if not TYPE_CHECKING:
    __getattr__ = _of_a_study


def __dir__() -> list[str]:
    return [name for name in __all__ if name in globals() or find_spec("SALib")]
