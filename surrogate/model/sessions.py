"""Running a model's three graphs. Each format has its own inputs and outputs, behind the same methods."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import onnxruntime
from numpy.typing import NDArray

from surrogate.model.layers import Layers
from surrogate.model.model_folder import GRAPHS, LAYERS
from surrogate.model.prediction import FAILURE_CHANCES, Estimate

Floats = NDArray[np.float32]


class Feed(NamedTuple):
    features: Floats  # (feature, connection)
    distance: Floats  # outside the domain
    laboratory: NDArray[np.int64]  # one number


class Sessions:
    """The graphs of today's format. Each answers one question in a single call."""

    def __init__(self, files: Mapping[str, bytes]) -> None:
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1
        options.inter_op_num_threads = 1
        options.log_severity_level = 3
        self._resistance, self._slips, self._curve = (
            onnxruntime.InferenceSession(files[name], options, ["CPUExecutionProvider"]) for name in GRAPHS
        )
        self._layers = Layers.from_bytes(files[LAYERS]) if LAYERS in files else None

    def resistance(self, feed: Feed) -> list[Floats]:
        """ln Q_m and its standard deviation."""
        return self._resistance.run(["log_q", "log_sd"], feed._asdict())

    def estimate(self, feed: Feed) -> Floats:
        """The fields of ``Estimate``, as (field, connection)."""
        return self._slips.run(["estimate"], feed._asdict())[0]

    def estimate_one(self, features: Floats, distance: float, laboratory: int) -> Estimate[float]:
        """The estimate for a single connection, whose features are (feature, 1)."""
        if self._layers:
            return self._layers.estimate(features.ravel(), distance, laboratory)
        feed = Feed(features, np.array([distance], np.float32), np.array([laboratory], np.int64))
        return Estimate._make(self.estimate(feed)[:, 0].tolist())

    def curve(self, feed: Feed, multiplier: float) -> list[Floats]:
        """The slip, the load, and the band's lower and upper edges, each as (connection, point)."""
        return self._curve.run(None, {**feed._asdict(), "multiplier": np.array([multiplier], np.float32)})


class Format2Sessions(Sessions):
    """Format 2 gives no chance of each failure mode."""

    _LAST_SHARE = 9  # a row of its graph that the slips make needless

    def estimate(self, feed: Feed) -> Floats:
        table = np.delete(super().estimate(feed), self._LAST_SHARE, axis=0)
        return np.concatenate([table, np.full((len(FAILURE_CHANCES), table.shape[1]), np.nan, np.float32)])


class Format1Sessions(Sessions):
    """Format 1 also knows no laboratory, and gives no reduction."""

    _SLIPS = (
        "s_m_mm",
        "s_u_mm",
        "s_u90_mm",
        "service_mm",
        "last_share",
        "s_m_sd",
        "prob_ductile",
        "failure",
    )

    def resistance(self, feed: Feed) -> list[Floats]:
        return self._resistance.run(None, _without_laboratory(feed))

    def estimate(self, feed: Feed) -> Floats:
        log_q, q_sd = self.resistance(feed)
        table, shape = self._slips.run(["slips", "shape"], _without_laboratory(feed))
        slips = dict(zip(self._SLIPS, table.T, strict=True))
        del slips["last_share"]
        # As for its chance of 6 mm: the capacity is s_m plus a fall, whose errors go together.
        fall_sd = shape[:, -1]
        s_u90_sd = fall_sd + slips["s_m_mm"] / slips["s_u90_mm"] * (slips["s_m_sd"] - fall_sd)
        lacking = dict.fromkeys(("reduction", *FAILURE_CHANCES), np.full_like(log_q, np.nan))
        return np.array(Estimate(log_q, q_sd, s_u90_sd=s_u90_sd, **lacking, **slips))

    def curve(self, feed: Feed, multiplier: float) -> list[Floats]:
        log_q, q_sd = (values.astype(float)[:, None] for values in self.resistance(feed))
        shape = self._slips.run(["shape"], _without_laboratory(feed))[0]
        slip_mm, *shares = self._curve.run(
            None, {"shape": shape, "multiplier": np.array([multiplier], np.float32)}
        )
        q_m_kn = np.exp(log_q)
        spread = np.exp(multiplier * q_sd)
        peaks_kn = (q_m_kn, q_m_kn / spread, q_m_kn * spread)
        return [slip_mm, *(share * peak_kn for share, peak_kn in zip(shares, peaks_kn, strict=True))]


def sessions_of(format_version: int, files: Mapping[str, bytes]) -> Sessions:
    """Open a model's ONNX graphs, with the class that suits its format."""
    return {1: Format1Sessions, 2: Format2Sessions}.get(format_version, Sessions)(files)


def _without_laboratory(feed: Feed) -> dict[str, Floats]:
    return {"features": feed.features, "distance": feed.distance}
