"""What a prediction holds."""

import math
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, fields
from typing import Any, Generic, NamedTuple, Self, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from surrogate.curves import FAILURE_MODES, SERVICE_SHARE
from surrogate.inputs.design import Floats, V
from surrogate.notebook import html_table

# What supports a prediction: similar tests, only FE runs, or neither.
EVIDENCE = ("tests", "fe_only", "outside")
_EVIDENCE_IN_WORDS = {
    "tests": "tests lie near",
    "fe_only": "FE runs only",
    "outside": "OUTSIDE the training domain",
}
CURVE_POINTS = 61
FAILURE_CHANCES = tuple(f"prob_{mode}" for mode in FAILURE_MODES)
Field: TypeAlias = float | str | bool | None  # of a prediction
LIKELY = 2 / 3  # the least chance at which a failure mode is worth naming


@dataclass(frozen=True, slots=True)
class Prediction:
    """The answer for one connection, per stud. Fields are also read by key, like a row of the table.

    Attributes
    ----------
    pred_q_m_kn, pred_q_lo_kn, pred_q_hi_kn, pred_q_5pct_kn : float
        Q_m in kN: the median of what a push-out test would give, its interval, and its 5 % fractile.
    pred_s_m_mm, pred_s_m_lo_mm, pred_s_m_hi_mm : float
        The slip at the peak in mm, and its interval.
    pred_s_u90_mm, pred_s_u90_lo_mm, pred_s_u90_hi_mm : float
        The slip capacity in mm, at 0.9 Q_m after the peak, and its interval.
    pred_s_u_mm : float
        The slip at 0.8 Q_m after the peak. It is 15 where the curve never falls so far, as the notes then say.
    pred_stiffness_kn_per_mm : float
        The secant stiffness at 0.63 Q_m.
    pred_reduction : float or None
        Q_m over that of one such stud in a solid slab. A model of format 1 has none.
    ductility : str
        Shen's class, by ``pred_s_u_mm``.
    prob_ductile_ec4 : float
        The chance that a test's slip capacity reaches 6 mm.
    pred_failure : str
        The likeliest failure mode, however unsure.
    prob_stud_shear, prob_concrete_cone, prob_rib_punching, prob_concrete_crushing : float or None
        The chance of each mode. Models of formats 1 and 2 have none.
    ec4_kn, beta_kn : float
        EN 1994 on mean strengths, and Shen's β times that, in kN.
    in_domain : bool
        Whether the connection lies inside the training domain.
    evidence : {"tests", "fe_only", "outside"}
        Whether tests lie near, only FE runs, or neither.
    notes : str
        Warnings, and every default that was used.

    Examples
    --------
    >>> one = predictor.predict(stud)
    >>> one.pred_q_lo_kn < one["pred_q_m_kn"] < one.pred_q_hi_kn
    True
    """

    pred_q_m_kn: float
    pred_q_lo_kn: float
    pred_q_hi_kn: float
    pred_s_m_mm: float
    pred_s_u_mm: float
    ductility: str
    in_domain: bool
    ec4_kn: float
    beta_kn: float
    pred_q_5pct_kn: float
    pred_s_m_lo_mm: float
    pred_s_m_hi_mm: float
    pred_s_u90_mm: float
    pred_stiffness_kn_per_mm: float
    prob_ductile_ec4: float
    pred_failure: str
    pred_reduction: float | None
    pred_s_u90_lo_mm: float
    pred_s_u90_hi_mm: float
    evidence: str
    notes: str
    prob_stud_shear: float | None = None
    prob_concrete_cone: float | None = None
    prob_rib_punching: float | None = None
    prob_concrete_crushing: float | None = None

    @classmethod
    def _of_row(cls, row: Mapping[str, Field]) -> Self:
        """From a row in the order of ``RESULT_COLUMNS``. Passing so many fields by name is slow."""
        return cast(Callable[..., Self], cls)(*row.values())

    def __getitem__(self, name: str) -> Any:  # each name has its own type
        if name not in RESULT_COLUMNS:
            raise KeyError(name)
        return getattr(self, name)

    def to_dict(self) -> dict[str, Field]:
        """Give the fields by name, in the order of the table's columns.

        Examples
        --------
        >>> row = predictor.predict(stud).to_dict()
        """
        return asdict(self)

    def _repr_html_(self) -> str:
        chance = getattr(self, f"prob_{self.pred_failure}")
        failure = self.pred_failure.replace("_", " ") + ("" if chance is None else f" ({100 * chance:.0f} %)")
        rows = [
            (
                "Resistance per stud",
                _span(self.pred_q_m_kn, self.pred_q_lo_kn, self.pred_q_hi_kn, "kN"),
                "pred_q_m_kn",
            ),
            (
                "Slip at the peak",
                _span(self.pred_s_m_mm, self.pred_s_m_lo_mm, self.pred_s_m_hi_mm, "mm"),
                "pred_s_m_mm",
            ),
            (
                "Slip capacity",
                _span(self.pred_s_u90_mm, self.pred_s_u90_lo_mm, self.pred_s_u90_hi_mm, "mm"),
                "pred_s_u90_mm",
            ),
            ("Chance that it reaches 6 mm", f"{100 * self.prob_ductile_ec4:.0f} %", "prob_ductile_ec4"),
            ("Likeliest failure", failure, "pred_failure"),
            ("EN 1994, on mean strengths", f"{self.ec4_kn:.1f} kN" if self.ec4_kn > 0 else "none", "ec4_kn"),
            ("Evidence", _EVIDENCE_IN_WORDS[self.evidence], "evidence"),
        ]
        return html_table("Prediction: medians, with their intervals", rows, self.notes)


def _span(median: float, low: float, high: float, unit: str) -> str:
    return f"{median:.1f} {unit} ({low:.1f} to {high:.1f})"


RESULT_COLUMNS = tuple(field.name for field in fields(Prediction))


class Resistance(NamedTuple):
    """Q_m alone, one value per connection."""

    q_m_kn: NDArray[np.float64]
    q_lo_kn: NDArray[np.float64]
    q_hi_kn: NDArray[np.float64]
    log_sd: NDArray[np.float64]  # of ln Q_m; the interval is Student's t on it
    in_domain: NDArray[np.bool_]


class Estimate(NamedTuple, Generic[V]):
    """The raw outputs of a model's graphs. Each ``_sd`` is the standard deviation of a logarithm."""

    log_q: V  # of Q_m in kN
    q_sd: V
    reduction: V
    s_m_mm: V
    s_m_sd: V
    s_u_mm: V
    s_u90_mm: V
    s_u90_sd: V
    service_mm: V  # the slip at SERVICE_SHARE of Q_m
    prob_ductile: V
    failure: V  # its place in FAILURE_MODES
    prob_stud_shear: V
    prob_concrete_cone: V
    prob_rib_punching: V
    prob_concrete_crushing: V

    @property
    def failure_chances(self) -> tuple[V, ...]:
        return self[-len(FAILURE_MODES) :]


def interval_columns(estimate: Estimate[V], multiplier: float, multiplier_at_90: float) -> dict[str, V]:
    """The numeric ``pred_`` columns. A multiplier is the half width of an interval, in standard deviations."""
    exp: Callable = math.exp if isinstance(estimate.log_q, float) else np.exp
    q_m_kn = exp(estimate.log_q)
    q_spread = exp(multiplier * estimate.q_sd)
    s_m_spread = exp(multiplier * estimate.s_m_sd)
    s_u90_spread = exp(multiplier * estimate.s_u90_sd)
    return {
        "pred_q_m_kn": q_m_kn,
        "pred_q_lo_kn": q_m_kn / q_spread,
        "pred_q_hi_kn": q_m_kn * q_spread,
        "pred_s_m_mm": estimate.s_m_mm,
        "pred_s_u_mm": estimate.s_u_mm,
        "pred_q_5pct_kn": q_m_kn / exp(multiplier_at_90 * estimate.q_sd),
        "pred_s_m_lo_mm": estimate.s_m_mm / s_m_spread,
        "pred_s_m_hi_mm": estimate.s_m_mm * s_m_spread,
        "pred_s_u90_mm": estimate.s_u90_mm,
        "pred_stiffness_kn_per_mm": SERVICE_SHARE * q_m_kn / estimate.service_mm,
        "prob_ductile_ec4": estimate.prob_ductile,
        "pred_reduction": estimate.reduction,
        "pred_s_u90_lo_mm": estimate.s_u90_mm / s_u90_spread,
        "pred_s_u90_hi_mm": estimate.s_u90_mm * s_u90_spread,
        "prob_stud_shear": estimate.prob_stud_shear,
        "prob_concrete_cone": estimate.prob_concrete_cone,
        "prob_rib_punching": estimate.prob_rib_punching,
        "prob_concrete_crushing": estimate.prob_concrete_crushing,
    }


def over_both_normal_loads(free: Estimate[Floats], pressed: Estimate[Floats]) -> Estimate[Floats]:
    """The estimate for tests that had no normal load or the usual one, with equal odds."""

    def mixed_sd(name: str, log_ratio: Floats) -> Floats:
        return np.sqrt((getattr(free, name) ** 2 + getattr(pressed, name) ** 2) / 2 + (log_ratio / 2) ** 2)

    sizes = ("reduction", "s_m_mm", "s_u_mm", "s_u90_mm", "service_mm")
    chances = (np.array(free.failure_chances) + pressed.failure_chances) / 2
    return free._replace(
        **dict(zip(FAILURE_CHANCES, chances, strict=True)),
        failure=np.where(np.isnan(chances[0]), free.failure, chances.argmax(axis=0)),
        **{name: np.sqrt(getattr(free, name) * getattr(pressed, name)) for name in sizes},
        log_q=(free.log_q + pressed.log_q) / 2,
        q_sd=mixed_sd("q_sd", pressed.log_q - free.log_q),
        s_m_sd=mixed_sd("s_m_sd", np.log(pressed.s_m_mm / free.s_m_mm)),
        s_u90_sd=mixed_sd("s_u90_sd", np.log(pressed.s_u90_mm / free.s_u90_mm)),
        prob_ductile=(free.prob_ductile + pressed.prob_ductile) / 2,
    )
