"""What a prediction holds."""

from dataclasses import asdict, dataclass, fields
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from surrogate.curves import SERVICE_SHARE
from surrogate.inputs.design import Values


@dataclass(frozen=True, slots=True)
class Prediction:
    """The answer for one connection. Fields are also read by key, like a row of the table."""

    pred_q_m_kn: float  # the median of what a push-out test would give
    pred_q_lo_kn: float
    pred_q_hi_kn: float
    pred_s_m_mm: float
    pred_s_u_mm: float  # 15 where the curve never falls to 0.8 Q_m, as the notes then say
    ductility: str
    in_domain: bool
    ec4_kn: float
    beta_kn: float
    pred_q_5pct_kn: float
    pred_s_m_lo_mm: float
    pred_s_m_hi_mm: float
    pred_s_u90_mm: float
    pred_stiffness_kn_per_mm: float
    prob_ductile_ec4: float  # that a test's slip at 0.9 Q_m reaches 6 mm
    pred_failure: str
    notes: str

    def __getitem__(self, name: str) -> Any:
        if name not in RESULT_COLUMNS:
            raise KeyError(name)
        return getattr(self, name)

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)


RESULT_COLUMNS = tuple(field.name for field in fields(Prediction))


class Resistance(NamedTuple):
    """Q_m alone, one value per connection."""

    q_m_kn: NDArray[np.float64]
    q_lo_kn: NDArray[np.float64]
    q_hi_kn: NDArray[np.float64]
    log_sd: NDArray[np.float64]  # of ln Q_m; the interval is Student's t on it
    in_domain: NDArray[np.bool_]


# The columns of the slip graph's first output.
SLIP_OUTPUTS = (
    "s_m_mm",
    "s_u_mm",
    "s_u90_mm",
    "service_mm",
    "last_share",
    "log_sd",
    "prob_ductile",
    "failure",
)
CURVE_POINTS = 61


def interval_columns(
    log_q: Values, log_sd: Values, slips: dict[str, Values], multiplier: float, multiplier_at_90: float
) -> dict[str, Values]:
    """The numeric ``pred_`` columns, from what the graphs give."""
    q_m = np.exp(log_q)
    spread = np.exp(multiplier * log_sd)
    slip_spread = np.exp(multiplier * slips["log_sd"])
    return {
        "pred_q_m_kn": q_m,
        "pred_q_lo_kn": q_m / spread,
        "pred_q_hi_kn": q_m * spread,
        "pred_s_m_mm": slips["s_m_mm"],
        "pred_s_u_mm": slips["s_u_mm"],
        "pred_q_5pct_kn": q_m / np.exp(multiplier_at_90 * log_sd),
        "pred_s_m_lo_mm": slips["s_m_mm"] / slip_spread,
        "pred_s_m_hi_mm": slips["s_m_mm"] * slip_spread,
        "pred_s_u90_mm": slips["s_u90_mm"],
        "pred_stiffness_kn_per_mm": SERVICE_SHARE * q_m / slips["service_mm"],
        "prob_ductile_ec4": slips["prob_ductile"],
    }
