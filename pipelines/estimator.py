"""The correction towards a user's tests, as a scikit-learn estimator."""

from os import PathLike
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.utils.validation import check_is_fitted

from pipelines.retrain.merge import joined_tests
from pipelines.retrain.trained import Trained
from surrogate.errors import InputError, Problem
from surrogate.evidence.repeats import plain_name
from surrogate.inputs import batch
from surrogate.inputs.design import Designs
from surrogate.inputs.push_tests import faults
from surrogate.learn.correction.corrector import Corrected
from surrogate.learn.folds import estimate_tests
from surrogate.model import domain

_OWN = "your tests"  # the study of tests that name none
Floats = NDArray[np.float64]


class StudRegressor(RegressorMixin, BaseEstimator):
    """A scikit-learn estimator of Q_m in kN: a trained model, corrected with your tests as `retrain` would.

    ``X`` is a DataFrame of connections in mm and MPa, such as `read_tests` gives. Columns that are no inputs are
    ignored, but for ``study``, the laboratory. A row of a study that was fitted is predicted in that laboratory, and
    any other row in a new one. Where ``X`` has no ``study``, the fitted tests are one laboratory's, and so are the
    rows to predict. An empty normal load is unknown, as in `Predictor.predict_tests`.

    The model already knows the bundled tests. If a row belongs to one of their studies, by its name or by inputs
    that are exactly a test's, and ``fit`` was not given that study, then the row is predicted without it. So a
    study that ``GroupKFold`` holds out never helps to predict itself.

    Parameters
    ----------
    model : str or path, optional
        A folder from `retrain`, to start from. By default it is the shipped model.
    random_state : int
        Seeds the short training by which the network learns the correction.

    Attributes
    ----------
    laboratories_ : tuple of str
        The studies that were fitted.

    Examples
    --------
    >>> import pandas as pd, studslip
    >>> X = pd.DataFrame({"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": [25, 30, 35]})  # made-up tests
    >>> fitted = studslip.StudRegressor().fit(X, [95, 104, 112])
    >>> q_m_kn, sd_kn = fitted.predict(X, return_std=True)
    >>> q_m_kn.shape
    (3,)
    """

    def __init__(self, model: str | PathLike[str] | None = None, random_state: int = 0) -> None:
        self.model = model
        self.random_state = random_state

    def fit(self, X: pd.DataFrame, y: ArrayLike) -> Self:
        """Correct the model with your tests. One that the model already has is counted once.

        Parameters
        ----------
        X : DataFrame
            The connections that were tested, in mm and MPa, with their ``study`` if there are several.
        y : array of float
            The resistance per stud of each, in kN.

        Examples
        --------
        >>> fitted = studslip.StudRegressor().fit(tests, tests.q_m_kn)
        """
        self._trained = Trained.load(self.model)
        known = self._trained.predictor.training_tests
        theirs = _as_tests(X, y)
        theirs["study"] = pd.Series(self._studies(theirs, _OWN))
        self._tests = joined_tests(known, Path("X"), theirs, set(), lambda _: None)
        spelled = {plain_name(name): name for name in self._tests.study}
        self.laboratories_ = tuple(
            sorted({spelled[name] for name in map(plain_name, theirs.study) if name in spelled})
        )
        self._unnamed = (
            _OWN if "study" not in X else self.laboratories_[0] if len(self.laboratories_) == 1 else None
        )
        self._models: dict[str | None, Corrected] = {}
        return self

    def predict(self, X: pd.DataFrame, return_std: bool = False) -> Floats | tuple[Floats, Floats]:
        """The median resistance per stud in a test of each connection, in kN.

        Parameters
        ----------
        X : DataFrame
            The connections, in mm and MPa.
        return_std : bool
            Whether to return the standard deviation of each test's resistance too, in kN.

        Examples
        --------
        >>> q_m_kn = studslip.StudRegressor().fit(tests, tests.q_m_kn).predict(tests)
        """
        check_is_fitted(self)
        frame = _frame(X)
        design = batch.to_design(frame)
        if problems := self._trained.predictor.refusals(design):
            raise InputError(problems)
        distance = np.asarray(domain.excess(design, self._trained.manifest.training_domain).distance)
        named = self._studies(frame, self._unnamed)
        spelled = {plain_name(name): name for name in self._tests.study}
        studies = np.array(
            [spelled.get(plain_name(name), "") if name else "" for name in named], dtype=object
        )
        log_q, log_sd = np.empty((2, len(frame)))
        for study in set(studies):
            rows: NDArray[np.bool_] = studies == study
            fitted = study in self.laboratories_
            model = self._without(study if study and not fitted else None)
            found = estimate_tests(model, batch.take(design, rows), distance[rows], study if fitted else None)
            log_q[rows], log_sd[rows] = found.log_q, found.q_sd
        q_m_kn = np.exp(log_q)
        return (q_m_kn, q_m_kn * np.sqrt(np.expm1(log_sd**2) * np.exp(log_sd**2))) if return_std else q_m_kn

    def _studies(self, frame: pd.DataFrame, unnamed: str | None) -> list[str | None]:
        """Each row's study: the model's own if a test there has exactly its inputs, or else the one that it names."""
        known = self._trained.predictor.training_tests
        by_inputs = dict(zip(_keys(batch.to_design(known)), known.study, strict=True))
        named = frame["study"] if "study" in frame else [None] * len(frame)
        return [
            by_inputs.get(key, unnamed if pd.isna(name) else str(name))
            for key, name in zip(_keys(batch.to_design(frame)), named, strict=True)
        ]

    def _without(self, study: str | None) -> Corrected:
        """The model corrected without ``study``, or with every test for None. Each is built once."""
        if study not in self._models:
            corrector = self._trained.corrector(self._tests, self.random_state)
            without, known = (corrector.left_out(study), ()) if study else ((), self.laboratories_)
            self._models[study] = corrector.build(without, known)
        return self._models[study]


def _frame(X: object) -> pd.DataFrame:
    if not isinstance(X, pd.DataFrame):
        raise InputError("X must be a DataFrame whose columns name the inputs, such as d_mm and f_c_mpa")
    return batch.to_frame(X.reset_index(drop=True))


def _keys(design: Designs) -> list[bytes]:
    """A key for each connection, equal only where the same inputs were given and the same ones left empty."""
    return [row.tobytes() for row in np.array(design).T.round(6) + 0.0]


def _as_tests(X: pd.DataFrame, y: ArrayLike) -> pd.DataFrame:
    tests = _frame(X)
    q_m_kn = np.asarray(y, dtype=float).reshape(-1)
    if len(q_m_kn) != len(tests) or not len(tests):
        raise InputError(
            f"X has {len(tests)} rows and y has {len(q_m_kn)}: give one resistance in kN for each test"
        )
    tests = tests.assign(q_m_kn=q_m_kn)
    problems = [Problem(int(row) + 1, "y", "is empty") for row in np.flatnonzero(np.isnan(q_m_kn))]
    problems += [
        Problem(row + 1, column, cause) for row, column, cause in faults(tests, batch.to_design(tests))
    ]
    if problems:
        raise InputError(problems)
    return tests if "specimen" in tests else tests.assign(specimen=[f"row {row + 1}" for row in tests.index])
