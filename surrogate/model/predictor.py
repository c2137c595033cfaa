"""The exported model at run time. It needs only the base install."""

import io
import json
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache, partial
from os import PathLike
from pathlib import Path
from typing import Any, Self, overload

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from surrogate import bundled
from surrogate.errors import InputError, ModelError, Problem
from surrogate.evidence.repeats import same_tests
from surrogate.evidence.unknowns import both_normal_loads
from surrogate.inputs import batch
from surrogate.inputs.batch import Connections
from surrogate.inputs.connection import Connection, Design
from surrogate.inputs.design import Designs, Floats, OneDesign, V
from surrogate.model import domain, model_folder
from surrogate.model.nearness import Nearness, kinds_of
from surrogate.model.prediction import (
    CURVE_POINTS,
    RESULT_COLUMNS,
    Estimate,
    Prediction,
    Resistance,
    over_both_normal_loads,
)
from surrogate.model.question import Question
from surrogate.model.results import Row, columns_of, row_of
from surrogate.model.scope import Scope
from surrogate.model.sessions import sessions_of

__all__ = ["RESULT_COLUMNS", "Prediction", "Predictor"]

_CHUNK = 8192  # rows that stay in the processor's cache
_CURVE_COLUMNS = ("slip_mm", "load_kn", "load_lo_kn", "load_hi_kn")


class Predictor:
    """A trained model: Q_m with its interval, slips and load-slip curves. Open one with ``Predictor.load``.

    It pickles and copies, so it can be sent to other processes.

    Examples
    --------
    >>> q_m_kn = studslip.Predictor.load().predict(stud).pred_q_m_kn
    """

    def __init__(self, manifest: model_folder.Manifest, files: dict[str, bytes]) -> None:
        self._manifest = manifest
        self._files = files
        self._ranges = manifest.training_domain
        self._scope = Scope(manifest.inputs)
        self._sessions = sessions_of(manifest.format_version, files)
        self._question = lru_cache(256)(partial(Question.of, manifest))

    def __reduce__(self) -> tuple[type[Self], tuple[model_folder.Manifest, dict[str, bytes]]]:
        # ONNX Runtime's sessions cannot be copied, so a copy opens its own.
        return type(self), (self._manifest, self._files)

    def __repr__(self) -> str:
        return f"<Predictor of model {self.version}>"

    @classmethod
    def load(cls, path: str | PathLike[str] | None = None) -> Self:
        """Open a model.

        Parameters
        ----------
        path : path, optional
            A folder from ``retrain``. The default is the shipped model.

        Raises
        ------
        ModelError
            If it is missing, damaged or too new.

        Examples
        --------
        >>> predictor = studslip.Predictor.load()
        """
        folder = bundled.RELEASE_MODEL if path is None else Path(path)
        manifest, files = model_folder.read(folder)
        try:
            return cls(manifest, files)
        except Exception as error:  # onnxruntime's errors share no narrower base
            raise ModelError(f"the model in {folder} cannot be run: {error}") from error

    @property
    def version(self) -> str:
        return self._manifest.version

    @property
    def info(self) -> dict[str, Any]:
        """The manifest, with the model's ``metrics``."""
        return self._manifest.model_dump() | {"metrics": json.loads(self._files[model_folder.METRICS])}

    @property
    def laboratories(self) -> tuple[str, ...]:
        """The studies that the model was trained on, any of which may be given as ``laboratory``."""
        return self._manifest.laboratories

    def laboratory_inputs(self, laboratory: str) -> dict[str, float]:
        """Give the restraint and the toughness that a laboratory recorded, or that fit its tests best.

        Parameters
        ----------
        laboratory : str
            One of ``laboratories``.

        Returns
        -------
        dict
            ``uplift_restraint`` and ``concrete_toughness``, from 0 to 1, for ``simulate``. A model of format 1 or 2
            has none.

        Examples
        --------
        >>> inputs = predictor.laboratory_inputs(predictor.laboratories[0])
        """
        return {name: found.middle for name, found in self._question(0.9, laboratory).unknowns.items()}

    @cached_property
    def training_tests(self) -> pd.DataFrame:
        """The push-out tests that the model was corrected towards, with their sources."""
        words = dict.fromkeys(("study", "specimen", "source"), str)
        content = io.BytesIO(self._files[model_folder.TRAINING_TESTS])
        return pd.read_csv(content, dtype=words, keep_default_na=False, na_values=[""])

    def trained_on(self, tests: pd.DataFrame) -> NDArray[np.bool_]:
        """Tell which tests are among ``training_tests``.

        Parameters
        ----------
        tests : DataFrame
            The inputs in mm and MPa, with ``q_m_kn`` per stud.

        Returns
        -------
        array of bool

        Examples
        --------
        >>> unseen = tests[~predictor.trained_on(tests)]
        """
        return same_tests(tests, self.training_tests).sum(axis=1) > 0

    def refusals(self, design: Design) -> list[Problem]:
        """List the inputs that this model cannot use. Predicting raises these.

        Parameters
        ----------
        design : Design
            A connection's ``design``. Its fields may be arrays.

        Returns
        -------
        list of Problem
            By row from 1.

        Examples
        --------
        >>> predictor.refusals(stud.design)
        []
        """
        return self._scope.refusals(design)

    @overload
    def predict(  # type: ignore[overload-overlap]
        self, connections: Connection, level: float = 0.9, laboratory: str | None = None
    ) -> Prediction: ...
    @overload
    def predict(
        self, connections: Connections, level: float = 0.9, laboratory: str | None = None
    ) -> pd.DataFrame: ...
    def predict(
        self, connections: Connections, level: float = 0.9, laboratory: str | None = None
    ) -> Prediction | pd.DataFrame:
        """Predict Q_m in kN per stud with its interval, the slips in mm, and the failure mode.

        Parameters
        ----------
        connections : Connection, list of them, or DataFrame
            In mm and MPa.
        level : float
            The share of tests that the intervals should hold.
        laboratory : str, optional
            One of ``laboratories``, to predict the next test there instead of one in a new laboratory.

        Returns
        -------
        Prediction or DataFrame
            A ``Prediction`` for one ``Connection``; else the inputs, followed by its fields.

        Raises
        ------
        InputError
            For a connection that cannot be built, or that has an input which this model cannot use.

        Examples
        --------
        >>> one = predictor.predict(stud, level=0.8)
        >>> table = predictor.predict(pd.read_csv("examples/connections.csv"))
        """
        asked = self._question(level, laboratory)
        if isinstance(connections, Connection):
            return Prediction._of_row(self._row(self._usable(connections.design), asked))
        return self._table(batch.to_frame(connections), asked, as_tests=False)

    def predict_rows(
        self, connections: Sequence[Connection], level: float = 0.9, laboratory: str | None = None
    ) -> list[Row]:
        """Predict a few connections, far more quickly than through a table.

        Parameters
        ----------
        connections : list of Connection
            In mm and MPa.
        level : float
            The share of tests that the intervals should hold.
        laboratory : str, optional
            One of ``laboratories``, to predict the next test there instead of one in a new laboratory.

        Returns
        -------
        list of dict
            The fields of ``Prediction`` for each.

        Examples
        --------
        >>> rows = predictor.predict_rows([stud])
        """
        asked = self._question(level, laboratory)
        designs = [connection.design for connection in connections]
        if not designs:
            return []
        if any(map(self.refusals, designs)):
            self._usable(Design(*np.array(designs, dtype=float).T))  # raises, with each row's number
        if len(designs) == 1:
            return [self._row(designs[0], asked)]
        # Arrays of a few numbers cost more than plain floats do, so only the graph takes them all at once.
        excesses = [domain.excess(design, self._ranges) for design in designs]
        feed = asked.feed(designs, [excess.distance for excess in excesses])
        estimates: Iterator[Estimate[float]] = map(Estimate._make, self._sessions.estimate(feed).T.tolist())
        return [row_of(*row, self._nearness, asked) for row in zip(designs, excesses, estimates, strict=True)]

    def predict_tests(
        self, tests: pd.DataFrame, level: float = 0.9, laboratory: str | None = None
    ) -> pd.DataFrame:
        """Predict tests, in which an empty normal load is unknown rather than zero. That widens the interval.

        Parameters
        ----------
        tests : DataFrame
            In mm and MPa.
        level : float
            The share of tests that the intervals should hold.
        laboratory : str, optional
            One of ``laboratories``, to predict the next test there instead of one in a new laboratory.

        Returns
        -------
        DataFrame
            As from ``predict``.

        Examples
        --------
        >>> table = predictor.predict_tests(tests)
        """
        return self._table(batch.to_frame(tests), self._question(level, laboratory), as_tests=True)

    def resistance(
        self, connections: Connections, level: float = 0.9, laboratory: str | None = None
    ) -> Resistance:
        """Predict only Q_m and its interval: the fast way through a large batch.

        Parameters
        ----------
        connections : Connection, list of them, or DataFrame
            In mm and MPa.
        level : float
            The share of tests that the intervals should hold.
        laboratory : str, optional
            One of ``laboratories``, to predict the next test there instead of one in a new laboratory.

        Returns
        -------
        Resistance
            The arrays ``q_m_kn``, ``q_lo_kn``, ``q_hi_kn``, ``log_sd`` and ``in_domain``.

        Examples
        --------
        >>> q_m_kn = predictor.resistance(tests).q_m_kn
        """
        asked = self._question(level, laboratory)
        frame = connections if isinstance(connections, Connection) else batch.to_frame(connections)
        count = 1 if isinstance(frame, Connection) else len(frame)
        log_q, log_sd = np.empty((2, count))
        inside = np.empty(count, dtype=bool)
        for place, part in enumerate(batch.designs_in_chunks(frame, _CHUNK)):
            if self.refusals(part):
                self._usable(batch.to_design(frame))  # raises, with each row's number
            rows = slice(place * _CHUNK, (place + 1) * _CHUNK)
            excess = domain.excess(part, self._ranges)
            log_q[rows], log_sd[rows] = self._sessions.resistance(asked.feed(part, excess.distance))
            inside[rows] = ~excess.outside
        q_m = np.exp(log_q)
        spread = np.exp(asked.multiplier * log_sd)
        return Resistance(q_m, q_m / spread, q_m * spread, log_sd, inside)

    def curve(
        self, connections: Connections, level: float = 0.9, laboratory: str | None = None
    ) -> pd.DataFrame:
        """Predict the load against the slip from 0 to 15 mm, with its band.

        Parameters
        ----------
        connections : Connection, list of them, or DataFrame
            In mm and MPa.
        level : float
            The share of tests that the intervals should hold.
        laboratory : str, optional
            One of ``laboratories``, to predict the next test there instead of one in a new laboratory.

        Returns
        -------
        DataFrame
            ``row`` from 1, ``slip_mm``, ``load_kn``, ``load_lo_kn`` and ``load_hi_kn``: 61 points for each
            connection, one of them (s_m, Q_m).

        Examples
        --------
        >>> len(predictor.curve(stud))
        61
        """
        asked = self._question(level, laboratory)
        design = self._usable(batch.to_design(connections))
        count = len(design.d_mm)
        points = np.empty((len(_CURVE_COLUMNS), count, CURVE_POINTS))
        for rows, part in _chunks(design):
            feed = asked.feed(part, domain.excess(part, self._ranges).distance)
            for column, values in zip(points, self._sessions.curve(feed, asked.multiplier), strict=True):
                column[rows] = values
        columns = dict(zip(_CURVE_COLUMNS, points.reshape(len(points), -1), strict=True))
        return pd.DataFrame({"row": np.repeat(np.arange(1, count + 1), CURVE_POINTS), **columns}, copy=False)

    def _usable(self, design: Design[V]) -> Design[V]:
        if problems := self.refusals(design):
            raise InputError(problems)
        return design

    def _table(self, frame: pd.DataFrame, asked: Question, as_tests: bool) -> pd.DataFrame:
        design = self._usable(batch.to_design(frame))
        parts = [self._columns(part, asked, as_tests) for _, part in _chunks(design)]
        columns = {
            name: np.concatenate([part[name] for part in parts] or [np.empty(0)]) for name in RESULT_COLUMNS
        }
        their_own = {} if "pred_q_m_kn" in frame else {"notes": "input_notes", "evidence": "input_evidence"}
        inputs = frame.rename(columns=their_own).drop(columns=list(RESULT_COLUMNS), errors="ignore")
        return pd.concat([inputs, pd.DataFrame(columns, index=frame.index)], axis=1)

    def _row(self, c: OneDesign, asked: Question) -> Row:
        excess = domain.excess(c, self._ranges)
        estimate = self._sessions.estimate_one(asked.features(c), float(excess.distance), asked.laboratory)
        return row_of(c, excess, estimate, self._nearness, asked)

    def _columns(self, c: Designs, asked: Question, as_tests: bool) -> dict[str, np.ndarray]:
        excess = domain.excess(c, self._ranges)

        def estimate(design: Designs) -> Estimate[Floats]:
            return Estimate._make(self._sessions.estimate(asked.feed(design, excess.distance)).astype(float))

        found = self._of_tests(*map(estimate, both_normal_loads(c))) if as_tests else estimate(c)
        return columns_of(c, excess, found, self._nearness, asked, as_tests)

    def _of_tests(self, free: Estimate[Floats], pressed: Estimate[Floats]) -> Estimate[Floats]:
        both = over_both_normal_loads(free, pressed)
        if self._manifest.format_version == 1:  # it was judged with the slips of no normal load
            return free._replace(log_q=both.log_q, q_sd=both.q_sd)
        return both

    @cached_property
    def _nearness(self) -> Nearness:
        # Format 1 does not list the kinds that were tested, but it holds the tests.
        return Nearness(self._manifest.tested or kinds_of(batch.to_design(self.training_tests)))


def _chunks(design: Designs) -> Iterator[tuple[slice, Designs]]:
    for start in range(0, len(design.d_mm), _CHUNK):
        rows = slice(start, start + _CHUNK)
        yield rows, batch.take(design, rows)
