"""The exported model at run time. It needs only the base install."""

import io
import json
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, lru_cache
from os import PathLike
from pathlib import Path
from statistics import NormalDist
from typing import Any, Self, overload

import numpy as np
import onnxruntime
import pandas as pd
from numpy.typing import NDArray

from surrogate import bundled
from surrogate.curves import FAILURE_MODES, ductility_class
from surrogate.errors import InputError, ModelError, Problem
from surrogate.evidence.repeats import same_tests
from surrogate.evidence.unknowns import log_resistance_of_tests
from surrogate.inputs import batch
from surrogate.inputs.batch import Connections
from surrogate.inputs.connection import Connection, Design, Values
from surrogate.model import domain, model_folder
from surrogate.model.features import features
from surrogate.model.notes import Notes
from surrogate.model.prediction import (
    CURVE_POINTS,
    RESULT_COLUMNS,
    SLIP_OUTPUTS,
    Prediction,
    Resistance,
    interval_columns,
)
from surrogate.model.scope import Scope
from surrogate.rules import ec4_and_beta

__all__ = ["RESULT_COLUMNS", "Prediction", "Predictor"]

_CHUNK = 8192  # rows that stay in the processor's cache
_FAILURES = np.array(FAILURE_MODES, dtype=object)
_ARRAYS_PAY_FROM = 3  # connections

Array = NDArray[np.float64]


class Predictor:
    """Q_m with its interval, slips and load-slip curves. Open one with ``Predictor.load``."""

    def __init__(self, manifest: model_folder.Manifest, files: dict[str, bytes]) -> None:
        self._manifest = manifest
        self._files = files
        self._ranges = manifest.training_domain
        self._scope = Scope(manifest.inputs)
        self._notes = Notes(manifest)
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = options.inter_op_num_threads = 1
        options.log_severity_level = 3
        self._resistance, self._slips, self._curve = (
            onnxruntime.InferenceSession(files[name], options, ["CPUExecutionProvider"])
            for name in model_folder.GRAPHS
        )
        self._multiplier = lru_cache(64)(self._find_multiplier)

    @classmethod
    def load(cls, path: str | PathLike[str] | None = None) -> Self:
        """The shipped model, or the one in ``path``. Raises ``ModelError`` if it is damaged or too new."""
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

    @cached_property
    def training_tests(self) -> pd.DataFrame:
        """The push-out tests that the model was corrected towards, with their sources."""
        words = dict.fromkeys(("study", "specimen", "source"), str)
        content = io.BytesIO(self._files[model_folder.TRAINING_TESTS])
        return pd.read_csv(content, dtype=words, keep_default_na=False, na_values=[""])

    def trained_on(self, tests: pd.DataFrame) -> NDArray[np.bool_]:
        """Which of ``tests`` are among ``training_tests``."""
        return same_tests(tests, self.training_tests).sum(axis=1) > 0

    def refusals(self, design: Design) -> list[Problem]:
        """Each input of ``design`` that this model cannot use, by row from 1. Predicting raises these."""
        return self._scope.refusals(design)

    @overload
    def predict(self, connections: Connection, level: float = 0.9) -> Prediction: ...  # type: ignore[overload-overlap]
    @overload
    def predict(self, connections: Connections, level: float = 0.9) -> pd.DataFrame: ...
    def predict(self, connections: Connections, level: float = 0.9) -> Prediction | pd.DataFrame:
        """A ``Prediction`` for one ``Connection``; else a table of the inputs followed by the results.

        ``level`` is the share of tests that the intervals should hold. Raises ``InputError`` for a
        connection that cannot be built, or that has an input which this model cannot use.
        """
        if isinstance(connections, Connection):
            return Prediction(**self._results(self._usable(connections.design), level))
        return self._table(batch.to_frame(connections), level, as_tests=False)

    def predict_rows(self, connections: Sequence[Connection], level: float = 0.9) -> list[dict[str, Any]]:
        """The results of ``predict`` as a dict for each connection. For a few, it is far quicker than a table."""
        designs = [connection.design for connection in connections]
        if len(designs) < _ARRAYS_PAY_FROM:
            found = [self._results(self._usable(design), level) for design in designs]
            return [{name: results[name] for name in RESULT_COLUMNS} for results in found]
        results = self._results(self._usable(Design(*np.array(designs, dtype=float).T)), level)
        columns = [results[name].tolist() for name in RESULT_COLUMNS]
        return [dict(zip(RESULT_COLUMNS, row, strict=True)) for row in zip(*columns, strict=True)]

    def predict_tests(self, tests: pd.DataFrame, level: float = 0.9) -> pd.DataFrame:
        """As ``predict``, but an empty normal load is unknown rather than zero, which widens the interval."""
        return self._table(tests, level, as_tests=True)

    def resistance(self, connections: Connections, level: float = 0.9) -> Resistance:
        """Only Q_m and its interval, as arrays: the fast way through a large batch."""
        multiplier = self._multiplier(level)
        design = self._design(connections)
        log_q, log_sd, inside = np.empty((3, len(design.d_mm)))
        for rows, part in _chunks(design):
            excess = domain.excess(part, self._ranges)
            log_q[rows], log_sd[rows] = self._log_resistance(self._features(part), excess.distance)
            inside[rows] = ~excess.outside
        q_m = np.exp(log_q)
        spread = np.exp(multiplier * log_sd)
        return Resistance(q_m, q_m / spread, q_m * spread, log_sd, inside > 0)

    def curve(self, connections: Connections, level: float = 0.9) -> pd.DataFrame:
        """Load against slip from 0 to 15 mm with its band: 61 points each, one of them (s_m, Q_m)."""
        multiplier = self._multiplier(level)
        design = self._design(connections)
        count = len(design.d_mm)
        points = np.empty((4, count, CURVE_POINTS))
        for rows, part in _chunks(design):
            inputs = self._features(part)
            distance = domain.excess(part, self._ranges).distance
            log_q, log_sd = self._log_resistance(inputs, distance)
            shape = self._slips.run(["shape"], _feed(inputs, distance))[0]
            slip, *shares = self._curve.run(
                None, {"shape": shape, "multiplier": np.array([multiplier], np.float32)}
            )
            q_m = np.exp(log_q)
            spread = np.exp(multiplier * log_sd)
            points[0, rows] = slip
            for target, share, peak in zip(
                points[1:], shares, (q_m, q_m / spread, q_m * spread), strict=True
            ):
                np.multiply(share, peak[:, None], out=target[rows])
        columns = dict(
            zip(("slip_mm", "load_kn", "load_lo_kn", "load_hi_kn"), points.reshape(4, -1), strict=True)
        )
        return pd.DataFrame({"row": np.repeat(np.arange(1, count + 1), CURVE_POINTS), **columns}, copy=False)

    def _design(self, connections: Connections) -> Design:
        return self._usable(batch.to_design(connections))

    def _usable(self, design: Design) -> Design:
        if problems := self.refusals(design):
            raise InputError(problems)
        return design

    def _table(self, frame: pd.DataFrame, level: float, as_tests: bool) -> pd.DataFrame:
        parts = [self._results(part, level, as_tests) for _, part in _chunks(self._design(frame))]
        self._multiplier(level)
        columns = {name: np.concatenate([part[name] for part in parts] or [[]]) for name in RESULT_COLUMNS}
        inputs = frame.rename(columns={"notes": "input_notes"} if "pred_q_m_kn" not in frame else {})
        inputs = inputs.drop(columns=list(RESULT_COLUMNS), errors="ignore")
        return pd.concat([inputs, pd.DataFrame(columns, index=frame.index)], axis=1)

    def _log_resistance(self, inputs: NDArray[np.float32], distance: Values) -> tuple[Array, Array]:
        log_q, log_sd = self._resistance.run(None, _feed(inputs, distance))
        return log_q.astype(float), log_sd.astype(float)

    def _features(self, c: Design) -> NDArray[np.float32]:
        return features(c, self._manifest.features)

    def _results(self, c: Design, level: float, as_tests: bool = False) -> dict[str, Values]:
        """Every result: floats for a design of floats, arrays for one of arrays."""
        single = not isinstance(c.d_mm, np.ndarray)
        multiplier = self._multiplier(level)
        inputs = self._features(c)
        excess = domain.excess(c, self._ranges)
        log_q: Values
        log_sd: Values
        if as_tests:
            log_q, log_sd = log_resistance_of_tests(
                c, lambda d: self._log_resistance(self._features(d), excess.distance)
            )
        else:
            log_q, log_sd = self._log_resistance(inputs, excess.distance)
        table = self._slips.run(["slips"], _feed(inputs, excess.distance))[0]
        slips = dict(zip(SLIP_OUTPUTS, table[0].tolist() if single else table.T.astype(float), strict=True))
        if single:
            log_q = log_q.item()
            log_sd = log_sd.item()
        results = interval_columns(log_q, log_sd, slips, multiplier, self._multiplier(0.9))
        results["ec4_kn"], results["beta_kn"] = ec4_and_beta(c)
        if single:
            results = {name: float(value) for name, value in results.items()}
            results["pred_failure"] = FAILURE_MODES[int(slips["failure"])]
            results["in_domain"] = not excess.outside
        else:
            results["pred_failure"] = _FAILURES[slips["failure"].astype(int)]
            results["in_domain"] = ~excess.outside
        results["ductility"] = ductility_class(slips["s_u_mm"])
        results["notes"] = self._notes.write(c, excess.left, slips["last_share"] > 0.8, as_tests)
        return results

    def _find_multiplier(self, level: float) -> float:
        """How many standard deviations hold ``level`` of the tests."""
        table = {0.0: 0.0} | {float(known): value for known, value in self._manifest.multipliers.items()}
        if not 0 < level < 1:
            raise InputError(f"the level must be a share between 0 and 1, such as 0.9, not {level:g}")
        if level > max(table):
            raise InputError(
                f"the level {level:g} is more than the tests can support: use {max(table):g} at most"
            )
        normal = [NormalDist().inv_cdf(0.5 + share / 2) for share in (level, *sorted(table))]
        return float(np.interp(normal[0], normal[1:], sorted(table.values())))


def _feed(inputs: NDArray[np.float32], distance: Values) -> Mapping[str, NDArray[np.float32]]:
    return {"features": inputs, "distance": np.array(distance, dtype=np.float32, ndmin=1)}


def _chunks(design: Design) -> Iterator[tuple[slice, Design]]:
    for start in range(0, len(design.d_mm), _CHUNK):
        rows = slice(start, start + _CHUNK)
        yield rows, batch.take(design, rows)
