"""The slips graph for a single connection, as a few matrix products and plain floats.

For one row, ONNX Runtime spends far longer on a graph's hundred steps than on their arithmetic. ``learn/layers.py``
writes these matrices, and the export's parity gate checks the result against the graph. Stored models rely on these
formulas, so never change one: store another file.
"""

import io
import math
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from surrogate.curves import EC4_DUCTILE_SLIP_MM, MAX_SLIP_MM
from surrogate.model.prediction import Estimate

Matrix = NDArray[np.float32]

_LOG_S_M_RANGE = (math.log(0.3), math.log(MAX_SLIP_MM - 0.5))
_LEAST_LOG_RATIO = 0.12  # of s_u90 to s_m
_LEAST_LOG_RISE = 1.1  # of s_m to the slip in service
_SHARPNESS = 8  # of the smooth minimum over the mechanisms
_SOLID_MECHANISMS = 2
_MECHANISMS = 8
_LARGEST_EXPONENT = 60


class Layers(NamedTuple):
    """Both networks and their corrections. The feature ``one`` carries the first and last layers' biases."""

    load_first: Matrix
    load_second: Matrix
    load_bias: Matrix
    # The curve's are halved, so that ``_silu_of_twice`` applies.
    curve_first: Matrix
    curve_second: Matrix
    curve_second_bias: Matrix
    curve_third: Matrix
    curve_third_bias: Matrix
    last: Matrix  # from both last hidden layers and the features
    # By laboratory: six shifts, then the terms whose squares add up to three variances.
    corrections: Matrix
    sums: Matrix
    strays: Matrix  # the variance that a unit of distance outside the domain adds to each

    @classmethod
    def from_bytes(cls, content: bytes) -> Self:
        with np.load(io.BytesIO(content), allow_pickle=False) as arrays:
            return cls(**arrays)

    def to_bytes(self) -> bytes:
        content = io.BytesIO()
        np.savez_compressed(content, **self._asdict())
        return content.getvalue()

    def estimate(self, features: Matrix, distance: float, laboratory: int) -> Estimate[float]:
        load = np.tanh(self.load_second.dot(np.tanh(self.load_first.dot(features))) + self.load_bias)
        curve = _silu_of_twice(self.curve_first.dot(features))
        curve = _silu_of_twice(self.curve_second.dot(curve) + self.curve_second_bias)
        curve = _silu_of_twice(self.curve_third.dot(curve) + self.curve_third_bias)
        outputs = self.last.dot(np.concatenate((load, curve, features))).tolist()
        weakness, present = outputs[:_MECHANISMS], outputs[_MECHANISMS : 2 * _MECHANISMS]
        (
            log_unit, third_stud, log_emulator_sd, deck, restraint_width, toughness_width,
            load_by_restraint, load_by_toughness, slip_by_restraint, slip_by_toughness,
            s_m, s_u90, service, fall_power, residual,
            *rest,
        ) = outputs[2 * _MECHANISMS :]  # fmt: skip
        beyond_features = [
            load_by_restraint * restraint_width,
            load_by_toughness * toughness_width,
            slip_by_restraint * restraint_width,
            slip_by_toughness * toughness_width,
            *[deck * number for number in rest[4:]],
        ]
        parts = self.corrections[laboratory].dot(
            np.concatenate((features, beyond_features), dtype=np.float32)
        )
        load_shift, reduction_shift, s_m_shift, s_u90_shift, service_shift, residual_shift = parts[
            :6
        ].tolist()
        variances = self.sums.dot(parts * parts)
        if distance:
            variances += self.strays * distance**2
        q_variance, s_m_variance, s_u90_variance = variances.tolist()

        terms = [share and share * _exp(exponent) for exponent, share in zip(weakness, present, strict=True)]
        log_all = math.log(sum(terms)) / _SHARPNESS + third_stud
        reduction = math.exp(math.log(sum(terms[:_SOLID_MECHANISMS])) / _SHARPNESS - log_all)
        s_m_mm, s_u90_mm, s_u_mm, service_mm = _slips_mm(
            s_m + s_m_shift,
            s_u90 + s_u90_shift,
            service + service_shift,
            fall_power,
            residual + residual_shift,
        )
        s_u90_sd = math.sqrt(s_u90_variance)
        chances = _softmax(rest[:4])
        return Estimate(
            log_unit - log_all + load_shift,
            math.sqrt(q_variance + _exp(2 * log_emulator_sd)),
            min(reduction, 1.0) * math.exp(reduction_shift),
            s_m_mm,
            math.sqrt(s_m_variance),
            s_u_mm,
            s_u90_mm,
            s_u90_sd,
            service_mm,
            0.5 + 0.5 * math.erf(math.log(s_u90_mm / EC4_DUCTILE_SLIP_MM) / s_u90_sd / math.sqrt(2)),
            chances.index(max(chances)),
            *chances,
        )


def _silu_of_twice(half: Matrix) -> Matrix:
    """x sigmoid(x), for x = 2 ``half``, in a form that cannot overflow."""
    return half + half * np.tanh(half)


def _exp(exponent: float) -> float:
    """The exponential, held within bounds, so that a wild connection cannot overflow it."""
    if -_LARGEST_EXPONENT < exponent < _LARGEST_EXPONENT:
        return math.exp(exponent)
    return math.exp(math.copysign(_LARGEST_EXPONENT, exponent))


def _softmax(logits: Sequence[float]) -> list[float]:
    odds = list(map(_exp, logits))
    total = sum(odds)
    return [share / total for share in odds]


def _slips_mm(
    log_s_m: float, log_s_u90: float, log_service: float, fall_power: float, residual: float
) -> tuple[float, float, float, float]:
    """s_m, s_u90, s_u and the slip in service, from the numbers of ``learn/emulator/shape.py``."""
    least, most = _LOG_S_M_RANGE
    log_s_u90 = max(log_s_u90, least + _LEAST_LOG_RATIO)
    log_s_m = max(min(log_s_m, log_s_u90 - _LEAST_LOG_RATIO, most), least)
    s_m_mm = math.exp(log_s_m)
    s_u90_mm = _exp(log_s_u90)
    power = 1.6 + 6.4 / (1 + _exp(-fall_power))
    s_u_mm = s_m_mm + (s_u90_mm - s_m_mm) * (2.25 + 0.25 * _exp(residual)) ** (1 / power)
    service_mm = math.exp(min(log_service, log_s_m - _LEAST_LOG_RISE))
    return s_m_mm, min(s_u90_mm, MAX_SLIP_MM), min(s_u_mm, MAX_SLIP_MM), service_mm
