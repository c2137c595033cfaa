"""The stage behind ``studslip plan``: which tests to do next."""

from os import PathLike
from typing import NamedTuple

import numpy as np
import pandas as pd

from pipelines.retrain.trained import Trained
from surrogate.errors import InputError
from surrogate.evidence.repeats import plain_name
from surrogate.inputs import batch
from surrogate.inputs.batch import Connections
from surrogate.learn.planning import Planner

# Choosing takes time in proportion to the candidates and the tests.
MOST_CANDIDATES = 5000
MOST_TESTS = 60


class Plan(NamedTuple):
    """The tests to do next, and what they should gain.

    Attributes
    ----------
    tests : pandas.DataFrame
        The chosen candidates under their own index, the most useful first. ``order`` counts them, and
        ``narrowing`` is the share by which the intervals have narrowed once that many are done, on average.
    intervals : pandas.DataFrame
        The connections of interest, with today's ``pred_q_m_kn``, ``pred_q_lo_kn`` and ``pred_q_hi_kn``. Then come
        the interval that they should have about the same Q_m afterwards, ``planned_q_lo_kn`` to ``planned_q_hi_kn``,
        and its ``narrowing``.

    Examples
    --------
    >>> chosen, intervals = studslip.plan([stud], [stud], tests=1)
    """

    tests: pd.DataFrame
    intervals: pd.DataFrame


def plan(
    candidates: Connections,
    connections: Connections,
    tests: int,
    *,
    laboratory: str | None = None,
    model: str | PathLike[str] | None = None,
    level: float = 0.9,
) -> Plan:
    """Choose the push-out tests that most narrow a laboratory's intervals for Q_m.

    The gain is for the next test in that laboratory, once the model is retrained with the results. One laboratory's
    tests hardly narrow the interval in another.

    Parameters
    ----------
    candidates : DataFrame, or list of Connection or dict
        The specimens that could be made, in mm and MPa. Each is chosen once at most, so repeat a row to allow
        replicates.
    connections : DataFrame, Connection, or list of Connection or dict
        The connections whose intervals matter, in mm and MPa.
    tests : int
        How many to choose.
    laboratory : str, optional
        The study that the tests will join, one of the model's. By default it is a new one.
    model : str or path, optional
        A folder from `retrain`. By default it is the shipped model.
    level : float
        The share of tests that an interval should hold.

    Returns
    -------
    Plan
        The chosen ``tests``, and the ``intervals`` before and after them, in kN.

    Examples
    --------
    >>> import studslip
    >>> solid = {"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 30}
    >>> pair = solid | {"h_p_mm": 60, "b_0_mm": 150, "t_mm": 0.9, "n_r": 2}
    >>> studslip.plan([solid, pair | {"f_c_mpa": 35}], [pair], tests=1).tests.index.tolist()
    [1]
    """
    offered, wanted = batch.to_frame(candidates), batch.to_frame(connections)
    _check_counts(len(offered), len(wanted), tests)
    trained = Trained.load(model)
    today = trained.predictor.predict(wanted, level, laboratory)
    inside = trained.predictor.resistance(offered).in_domain
    if inside.sum() < tests:
        raise InputError(
            f"only {inside.sum()} of the candidates lie inside the model's domain, where it can tell what a test "
            "would teach; `studslip predict` names the inputs that are out"
        )
    offered = offered[inside]
    study = {plain_name(name): name for name in trained.predictor.laboratories}.get(plain_name(laboratory))
    planner = Planner(
        trained.corrector(), study if laboratory else None, *map(batch.to_design, (offered, wanted))
    )
    choice = planner.choose(tests)
    # Outside the domain, the interval is widened by an assumed amount, which no test inside it would narrow.
    widths = np.where(today.in_domain, np.sqrt(choice.variance_shares), 1)
    spread = (today.pred_q_hi_kn / today.pred_q_m_kn) ** widths[-1]
    intervals = wanted.assign(
        **today[["pred_q_m_kn", "pred_q_lo_kn", "pred_q_hi_kn"]],
        planned_q_lo_kn=today.pred_q_m_kn / spread,
        planned_q_hi_kn=today.pred_q_m_kn * spread,
        narrowing=1 - widths[-1],
        in_domain=today.in_domain,
    )
    chosen = offered.iloc[choice.candidates].assign(
        order=range(1, tests + 1), narrowing=1 - widths.mean(axis=1)
    )
    return Plan(chosen, intervals)


def _check_counts(candidates: int, connections: int, tests: int) -> None:
    if not connections:
        raise InputError("there is no connection whose interval is to be narrowed")
    if candidates > MOST_CANDIDATES:
        raise InputError(f"{candidates:,} candidates are too many: give {MOST_CANDIDATES:,} at most")
    if not 1 <= tests <= min(candidates, MOST_TESTS):
        raise InputError(
            f"cannot choose {tests} tests from {candidates} candidates: each is chosen once, and {MOST_TESTS} at most"
        )
