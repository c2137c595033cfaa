"""The measures of a load-slip curve: Q_m, s_m, s_u, stiffness and ductility."""

from typing import NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

MAX_SLIP_MM = 15.0
# The slips at which the solver reports its curve.
FE_SLIP_MM = np.linspace(0.0, MAX_SLIP_MM, 151)
DUCTILITY_CLASSES = ("non-ductile", "ductile", "highly ductile")
EC4_DUCTILE_SLIP_MM = 6.0
SERVICE_SHARE = 0.7 * 0.9  # of Q_m: 0.7 P_Rk, where EN 1994-1-1 A.3 takes the secant stiffness

FAILURE_MODES = ("stud_shear", "concrete_cone", "rib_punching", "concrete_crushing")
_CLASSES = np.array(DUCTILITY_CLASSES, dtype=object)


class Measures(NamedTuple):
    """Measures of one curve (0-d arrays) or of many. A slip that was not reached is the curve's last."""

    q_m_kn: NDArray[np.float64]
    s_m_mm: NDArray[np.float64]
    s_u_mm: NDArray[np.float64]  # at 0.8 Q_m on the falling branch
    s_u_reached: NDArray[np.bool_]
    s_u90_mm: NDArray[np.float64]  # at 0.9 Q_m on the falling branch: EN 1994's slip capacity
    s_u90_reached: NDArray[np.bool_]
    stiffness_kn_per_mm: NDArray[np.float64]  # secant at SERVICE_SHARE


def measure(slip_mm: ArrayLike, load_kn: ArrayLike) -> Measures:
    """Measure curves along the last axis. Slip rises, and may be shared by all the curves."""
    load = np.asarray(load_kn, dtype=float)
    slip = np.broadcast_to(np.asarray(slip_mm, dtype=float), load.shape)
    peak = load.argmax(axis=-1)[..., None]
    q_m = np.take_along_axis(load, peak, -1)
    falling = np.arange(load.shape[-1]) > peak
    s_u, s_u_reached = _first_crossing(slip, load, 0.8 * q_m, falling & (load <= 0.8 * q_m))
    s_u90, s_u90_reached = _first_crossing(slip, load, 0.9 * q_m, falling & (load <= 0.9 * q_m))
    service_kn = SERVICE_SHARE * q_m
    service_mm, _ = _first_crossing(slip, load, service_kn, load >= service_kn)
    with np.errstate(divide="ignore", invalid="ignore"):
        stiffness = service_kn[..., 0] / service_mm
    s_m = np.take_along_axis(slip, peak, -1)[..., 0]
    return Measures(q_m[..., 0], s_m, s_u, s_u_reached, s_u90, s_u90_reached, stiffness)


@overload
def ductility_class(s_u_mm: float) -> str: ...
@overload
def ductility_class(s_u_mm: NDArray[np.float64]) -> NDArray[np.object_]: ...
def ductility_class(s_u_mm: float | NDArray[np.float64]) -> str | NDArray[np.object_]:
    """Shen's class by s_u: below 4.5 mm, up to 5.5 mm, and above."""
    return _CLASSES[(s_u_mm >= 4.5) * 1 + (s_u_mm > 5.5)]


def _first_crossing(
    slip: NDArray[np.float64], load: NDArray[np.float64], level: NDArray[np.float64], past: NDArray[np.bool_]
) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
    after = past.argmax(axis=-1)[..., None]
    before = np.maximum(after - 1, 0)
    slip_0, slip_1, load_0, load_1 = (
        np.take_along_axis(v, i, -1) for v in (slip, load) for i in (before, after)
    )
    share = np.divide(level - load_0, load_1 - load_0, out=np.zeros_like(level), where=load_1 != load_0)
    reached = np.asarray(past.any(axis=-1))
    return np.where(reached, (slip_0 + share * (slip_1 - slip_0))[..., 0], slip[..., -1]), reached
