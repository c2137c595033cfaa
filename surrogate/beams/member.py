"""The shape of a composite beam, and a load on it. Levels are measured upwards from the top of the steel."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from surrogate.beams.sections.shape import ISection, Plate

Array = NDArray[np.float64]


class Member(NamedTuple):
    """A simply supported beam. Only the concrete above the deck, from ``h_p_mm`` upwards, counts."""

    span_mm: float
    steel: ISection
    b_eff_mm: float
    slab_depth_mm: float
    h_p_mm: float

    @property
    def slab(self) -> Plate:
        return Plate(self.slab_depth_mm, self.h_p_mm, self.b_eff_mm)


class Load(NamedTuple):
    """A uniform load, in N/mm or kN/m, and a load of ``point_n`` at each of some symmetric places."""

    span_mm: float
    line_n_per_mm: float = 0.0
    point_n: float = 0.0
    points_mm: tuple[float, ...] = ()

    def times(self, factor: float) -> "Load":
        return self._replace(line_n_per_mm=factor * self.line_n_per_mm, point_n=factor * self.point_n)

    def plus(self, other: "Load", factor: float = 1.0) -> "Load":
        """The sum with ``factor`` times a load at the same places."""
        return self._replace(
            line_n_per_mm=self.line_n_per_mm + factor * other.line_n_per_mm,
            point_n=self.point_n + factor * other.point_n,
        )

    def moment_nmm(self, x_mm: float) -> float:
        """The bending moment at ``x_mm`` from a support, up to mid-span."""
        arms_mm = sum(min(x_mm, at, self.span_mm - at) for at in self.points_mm) / 2
        return self.line_n_per_mm * x_mm * (self.span_mm - x_mm) / 2 + self.point_n * arms_mm

    def moments_nmm(self, x_mm: Array) -> Array:
        return np.array([self.moment_nmm(x) for x in x_mm.tolist()])

    def shear_n(self, x_mm: float = 0.0) -> float:
        """The shear force just short of ``x_mm`` from a support."""
        beyond = len(self.points_mm) / 2 - sum(at < x_mm - 1e-6 for at in self.points_mm)
        return self.line_n_per_mm * (self.span_mm / 2 - x_mm) + self.point_n * beyond

    @property
    def largest_moment_nmm(self) -> float:
        return self.moment_nmm(self.span_mm / 2)

    @property
    def equivalent_n_per_mm(self) -> float:
        """The uniform load that gives the same moment at mid-span."""
        return 8 * self.largest_moment_nmm / self.span_mm**2

    def deflection_mm(self, stiffness_nmm2: float) -> float:
        """The deflection at mid-span of an elastic beam of this EI."""
        span = self.span_mm
        nearer = [min(at, span - at) for at in self.points_mm]
        points = self.point_n * sum(a * (3 * span**2 - 4 * a**2) for a in nearer) / 48
        return (5 * self.line_n_per_mm * span**4 / 384 + points) / stiffness_nmm2
