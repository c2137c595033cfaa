"""How steel, concrete and a row of studs respond. Tension is positive.

Each law takes a strain or a slip, and its ``memory``: the history variable at the last converged step.
It returns the stress or force, the tangent stiffness and the new memory.
"""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from surrogate.beams.member import Array
from surrogate.beams.sections.shape import STEEL_MODULUS_MPA

HARDENING = 0.01  # of the modulus: one of the choices in EN 1993-1-5 C.6
# Cracked or crushed concrete keeps this share of its slope, so that Newton's matrix can be inverted.
_LEAST_SLOPE = 1e-5


class Response(NamedTuple):
    value: Array  # a stress, or a row's force
    slope: Array
    memory: Array


class Law(Protocol):
    def __call__(self, deformation: Array, memory: Array, /) -> Response: ...


@dataclass(frozen=True)
class Steel:
    """Elastic, then hardening linearly, and elastic in unloading. It remembers its plastic strain."""

    f_y_mpa: float
    modulus_mpa: float = STEEL_MODULUS_MPA

    def __call__(self, strain: Array, plastic_strain: Array) -> Response:
        # A weak elastic spring beside an ideally plastic one gives kinematic hardening.
        trial = self.modulus_mpa * (strain - plastic_strain)
        capped = trial.clip(-self.f_y_mpa, self.f_y_mpa)
        stress = (1 - HARDENING) * capped + HARDENING * self.modulus_mpa * strain
        slope = np.where(capped == trial, self.modulus_mpa, HARDENING * self.modulus_mpa)
        return Response(stress, slope, strain - capped / self.modulus_mpa)


@dataclass(frozen=True)
class Concrete:
    """Elastic, then ideally plastic in compression, with no tension. It remembers its plastic strain."""

    modulus_mpa: float
    strength_mpa: float

    def __call__(self, strain: Array, plastic_strain: Array) -> Response:
        trial = self.modulus_mpa * (strain - plastic_strain)
        stress = trial.clip(-self.strength_mpa, 0.0)
        slope = np.where(stress == trial, self.modulus_mpa, _LEAST_SLOPE * self.modulus_mpa)
        return Response(
            stress, slope, np.minimum(plastic_strain, strain + self.strength_mpa / self.modulus_mpa)
        )


class StudRows:
    """Each row follows its curve, and unloads at the curve's steepest secant. It remembers its largest slip."""

    def __init__(self, slip_mm: ArrayLike, force_n: ArrayLike) -> None:
        """``force_n`` has a line for each row. The curves start at the origin, and share the slips ``slip_mm``."""
        self.slip_mm, first = np.unique(np.asarray(slip_mm, dtype=float), return_index=True)
        self.force_n = np.asarray(force_n, dtype=float)[:, first]
        self._rows = np.arange(len(self.force_n))
        self._slopes = np.pad(np.diff(self.force_n) / np.diff(self.slip_mm), ((0, 0), (0, 1)))
        self._unloading = (self.force_n[:, 1:] / self.slip_mm[1:]).max(axis=1)

    def __call__(self, slip_mm: Array, largest_mm: Array) -> Response:
        reached_mm = np.maximum(slip_mm, largest_mm)
        piece = self.slip_mm.searchsorted(reached_mm, side="right") - 1
        on_curve = self._slopes[self._rows, piece]
        force = self.force_n[self._rows, piece] + on_curve * (reached_mm - self.slip_mm[piece])
        force -= self._unloading * (reached_mm - slip_mm)
        return Response(force, np.where(slip_mm < largest_mm, self._unloading, on_curve), reached_mm)
