"""The exported model at run time. It needs only the base install."""

import io
import json
from collections.abc import Iterator, Mapping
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
from surrogate.curves import FAILURE_MODES, MAX_SLIP_MM, ductility_class
from surrogate.errors import InputError, ModelError, Problem
from surrogate.evidence.repeats import same_tests
from surrogate.evidence.unknowns import log_resistance_of_tests
from surrogate.inputs import batch
from surrogate.inputs.batch import Connections
from surrogate.inputs.connection import DEFAULT_BITS, REENTRANT, Connection, Design, defaults_note
from surrogate.model import domain, format_1, model_folder
from surrogate.model.features import features
from surrogate.model.model_folder import UNTESTED_KINDS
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
# A row's notes are coded as one integer: its defaults, then these flags, then the ranges that it leaves.
_FLAGS = ("no_fall", "normal_load_unknown", *UNTESTED_KINDS)
_FLAG_SHIFT = len(DEFAULT_BITS)
_RANGE_SHIFT = _FLAG_SHIFT + len(_FLAGS)

Array = NDArray[np.float64]


class Predictor:
    """Q_m with its interval, slips and load-slip curves. Open one with ``Predictor.load``."""

    def __init__(self, manifest: model_folder.Manifest, files: dict[str, bytes]) -> None:
        self._manifest, self._files = manifest, files
        self._ranges = {name: manifest.training_domain[name] for name in domain.RANGE_NAMES}
        self._scope = Scope(format_1.INPUTS)
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = options.inter_op_num_threads = 1
        options.log_severity_level = 3
        self._resistance, self._slips, self._curve = (
            onnxruntime.InferenceSession(files[name], options, ["CPUExecutionProvider"])
            for name in model_folder.GRAPHS
        )
        self._note = lru_cache(4096)(self._write_note)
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
        """A ``Prediction`` for one ``Connection``; else a table of the inputs followed by the results."""
        if isinstance(connections, Connection):
            if problems := self.refusals(connections.design):
                raise InputError(problems)
            return Prediction(**self._results(connections.design, level))
        return self._table(batch.to_frame(connections), level, as_tests=False)

    def predict_tests(self, tests: pd.DataFrame, level: float = 0.9) -> pd.DataFrame:
        """As ``predict``, but an empty normal load is unknown rather than zero, which widens the interval."""
        return self._table(tests, level, as_tests=True)

    def resistance(self, connections: Connections, level: float = 0.9) -> Resistance:
        """Only Q_m and its interval, as arrays: the fast way through a large batch."""
        multiplier, design = self._multiplier(level), self._design(connections)
        log_q, log_sd, inside = np.empty((3, len(design.d_mm)))
        for rows, part in _chunks(design):
            excess = domain.excess(part, self._ranges)
            log_q[rows], log_sd[rows] = self._log_resistance(features(part), excess.distance)
            inside[rows] = excess.outside == 0
        q_m, spread = np.exp(log_q), np.exp(multiplier * log_sd)
        return Resistance(q_m, q_m / spread, q_m * spread, log_sd, inside > 0)

    def curve(self, connections: Connections, level: float = 0.9) -> pd.DataFrame:
        """Load against slip from 0 to 15 mm with its band: 61 points each, one of them (s_m, Q_m)."""
        multiplier, design = self._multiplier(level), self._design(connections)
        count = len(design.d_mm)
        points = np.empty((4, count, CURVE_POINTS))
        for rows, part in _chunks(design):
            inputs, distance = features(part), domain.excess(part, self._ranges).distance
            log_q, log_sd = self._log_resistance(inputs, distance)
            shape = self._slips.run(["shape"], _feed(inputs, distance))[0]
            slip, *shares = self._curve.run(
                None, {"shape": shape, "multiplier": np.array([multiplier], np.float32)}
            )
            q_m, spread = np.exp(log_q), np.exp(multiplier * log_sd)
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
        design = batch.to_design(connections)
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

    def _log_resistance(self, inputs: NDArray[np.float32], distance: Any) -> tuple[Array, Array]:
        log_q, log_sd = self._resistance.run(None, _feed(inputs, distance))
        return log_q.astype(float), log_sd.astype(float)

    def _results(self, c: Design, level: float, as_tests: bool = False) -> dict[str, Any]:
        """Every result: floats for a design of floats, arrays for one of arrays."""
        single = not isinstance(c.d_mm, np.ndarray)
        multiplier, inputs, excess = self._multiplier(level), features(c), domain.excess(c, self._ranges)
        log_q: Any
        log_sd: Any
        if as_tests:
            log_q, log_sd = log_resistance_of_tests(
                c, lambda d: self._log_resistance(features(d), excess.distance)
            )
        else:
            log_q, log_sd = self._log_resistance(inputs, excess.distance)
        table = self._slips.run(["slips"], _feed(inputs, excess.distance))[0]
        slips = dict(zip(SLIP_OUTPUTS, table[0].tolist() if single else table.T.astype(float), strict=True))
        if single:
            log_q, log_sd = log_q.item(), log_sd.item()
        numbers = interval_columns(log_q, log_sd, slips, multiplier, self._multiplier(0.9))
        numbers["ec4_kn"], numbers["beta_kn"] = ec4_and_beta(c)
        flags = (slips["last_share"] > 0.8) + 2 * as_tests + 4 * (c.slab == REENTRANT) + 8 * (c.holes == 1)
        code = c.defaults + flags * (1 << _FLAG_SHIFT) + excess.outside * (1 << _RANGE_SHIFT)
        if single:
            numbers = {name: float(value) for name, value in numbers.items()}
            failure, notes, inside = (
                FAILURE_MODES[int(slips["failure"])],
                self._note(int(code)),
                not excess.outside,
            )
        else:
            codes, places = np.unique(code.astype(np.int64), return_inverse=True)
            notes = np.array([self._note(int(code)) for code in codes], dtype=object)[places]
            failure, inside = _FAILURES[slips["failure"].astype(int)], excess.outside == 0
        ductility = ductility_class(slips["s_u_mm"])
        return numbers | {
            "ductility": ductility,
            "in_domain": inside,
            "pred_failure": failure,
            "notes": notes,
        }

    def _write_note(self, code: int) -> Any:
        flags = {name for bit, name in enumerate(_FLAGS) if code >> (_FLAG_SHIFT + bit) & 1}
        defaults = code & ((1 << _FLAG_SHIFT) - 1)
        notes = [domain.outside_note(code >> _RANGE_SHIFT, self._ranges)]
        notes += [
            f"no test behind the model has {UNTESTED_KINDS[n]}" for n in self._manifest.untested if n in flags
        ]
        if "no_fall" in flags:
            notes.append(f"the curve does not fall to 0.8 Q_m: s_u is at least {MAX_SLIP_MM:g} mm")
        if "normal_load_unknown" in flags and defaults & DEFAULT_BITS["normal_load_ratio"]:
            defaults -= DEFAULT_BITS["normal_load_ratio"]
            notes.append("normal_load_ratio unknown: 0 and 0.1 taken as equally likely")
        return "; ".join(filter(None, [*notes, defaults_note(defaults)]))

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


def _feed(inputs: NDArray[np.float32], distance: Any) -> Mapping[str, NDArray[np.float32]]:
    return {"features": inputs, "distance": np.array(distance, dtype=np.float32, ndmin=1)}


def _chunks(design: Design) -> Iterator[tuple[slice, Design]]:
    for start in range(0, len(design.d_mm), _CHUNK):
        rows = slice(start, start + _CHUNK)
        yield rows, batch.take(design, rows)
