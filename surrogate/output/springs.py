"""A load-slip curve as a spring for a beam model: an OpenSees material or an Abaqus connector behaviour.

Forces are in N and slips in mm, to suit a model in MPa, or else in kips and inches.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from surrogate.errors import InputError
from surrogate.notation.units import INCH_MM, KIP_KN
from surrogate.output.fibres import MOST_FIBRES, Curve, fibres, misfit
from surrogate.tables.formats.grid import warn

# Far above the tags of a user's own materials.
_FIRST_FIBRE_TAG = 100_000_000
# No pinching, and no damage from cycles.
_PLAIN_HYSTERESIS = (1.0, 1.0, 0.0, 0.0)
_MISFIT_WORTH_A_WARNING = 0.03
_UNITS = {"si": ("N", 1000.0, "mm", 1.0), "us": ("kip", 1 / KIP_KN, "in", 1 / INCH_MM)}


class Spring(NamedTuple):
    """One stud's curve. ``tag`` numbers it in the model, and ``remark`` becomes a comment."""

    tag: int
    slip_mm: ArrayLike
    load_kn: ArrayLike
    remark: str = ""


def opensees(springs: Iterable[Spring], units: str = "si", *, python: bool = False) -> str:
    """For each spring, a ``Parallel`` material of ``Hysteretic`` fibres, in Tcl or for OpenSeesPy.

    ``MultiLinear`` would take the curve as it is, but on unloading it swings far beyond the peak force.
    """
    lines = [
        *_preamble("#", units),
        "# It unloads with a permanent slip, and reloads towards the farthest point that it reached.",
        f"# Use the Parallel materials. The tags from {_FIRST_FIBRE_TAG} are their fibres.",
        *["import openseespy.opensees as ops"] * python,
    ]
    for spring in springs:
        curve = Curve(*np.transpose(_points(spring, units)))
        bundle = fibres(curve)
        tagged = dict(enumerate(bundle, _FIRST_FIBRE_TAG + MOST_FIBRES * spring.tag))
        error = misfit(bundle, curve)
        if error > _MISFIT_WORTH_A_WARNING:
            warn(
                f"spring {spring.tag} cannot follow a dip in its curve, and is off by {error:.0%} of the peak"
            )
        lines += ["", *_comment("#", spring.remark)]
        lines.append(f"# It follows the curve within {100 * error:.1f} % of the peak force.")
        for tag, fibre in tagged.items():
            envelope = [float(f"{value:.6g}") for value in np.column_stack([fibre.force, fibre.slip]).flat]
            mirrored = [-value for value in envelope]
            lines.append(_material(["Hysteretic", tag, *envelope, *mirrored, *_PLAIN_HYSTERESIS], python))
        lines.append(_material(["Parallel", spring.tag, *tagged], python))
    return "\n".join(lines) + "\n"


def _material(arguments: list[str | int | float], python: bool) -> str:
    if python:
        return f"ops.uniaxialMaterial({', '.join(map(repr, arguments))})"
    return f"uniaxialMaterial {' '.join(map(str, arguments))}"


def abaqus(springs: Iterable[Spring], units: str = "si") -> str:
    """``*Connector Behavior`` blocks, nonlinear elastic in component 1."""
    lines = _preamble("**", units)
    for spring in springs:
        points = _points(spring, units)
        # Abaqus mirrors nothing: it wants force, then displacement, rising from the negative end.
        table = [*((-slip, -force) for slip, force in reversed(points)), (0.0, 0.0), *points]
        lines += [
            *_comment("**", spring.remark),
            # Abaqus/Explicit would resample the table at even steps, which may miss the curve by 3 %.
            f"*Connector Behavior, name=STUD-{spring.tag}, extrapolation=CONSTANT, regularize=OFF",
            "*Connector Elasticity, component=1, nonlinear",
            *(f"{force!r}, {slip!r}" for slip, force in table),
        ]
    return "\n".join(lines) + "\n"


def _preamble(mark: str, units: str) -> list[str]:
    if units not in _UNITS:
        raise InputError(f"the units are si or us, not {units!r}")
    force, _, length, _ = _UNITS[units]
    return [
        f"{mark} Load-slip curves from studslip, each for ONE stud. Force in {force}, slip in {length}.",
        f"{mark} For monotonic loading, with no partial factor. Past the curve's end the force is only held.",
    ]


def _comment(mark: str, remark: str) -> list[str]:
    # One line, and no backslash, which in Tcl would take the next line into the comment.
    text = " ".join(remark.replace("\\", "/").split())[:200]
    return [f"{mark} {text.encode('ascii', 'replace').decode()}"] if text else []


def _points(spring: Spring, units: str) -> list[tuple[float, float]]:
    """(slip, force) without the origin, with slips that still rise strictly once they are rounded."""
    _, per_kn, _, per_mm = _UNITS[units]
    slip = np.asarray(spring.slip_mm, dtype=float)
    load = np.asarray(spring.load_kn, dtype=float)
    if slip.shape != load.shape or not np.isfinite([slip, load]).all() or (np.diff(slip) < 0).any():
        raise InputError("a curve needs a finite load at each slip, and slips that rise")
    points: dict[float, float] = {}
    for at, force in zip(slip[slip > 0] * per_mm, load[slip > 0] * per_kn, strict=True):
        rounded = float(f"{at:.6g}")
        points[rounded] = max(float(f"{force:.6g}"), points.get(rounded, 0.0))
    if not points or next(iter(points.values())) <= 0:
        raise InputError("a curve must rise from the origin")
    return list(points.items())
