"""The shape of a composite beam. Levels are measured upwards from the top of the steel."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

STEEL_MODULUS_MPA = 210_000.0
# A root fillet of radius r has the area and the centroid of a rectangle this many r deep and wide.
_FILLET_DEPTH = 2 * (10 - 3 * math.pi) / (12 - 3 * math.pi)
_FILLET_WIDTH = (1 - math.pi / 4) / _FILLET_DEPTH


class Plate(NamedTuple):
    """A rectangle of a cross-section."""

    top_mm: float
    bottom_mm: float
    width_mm: float

    @property
    def area_mm2(self) -> float:
        return (self.top_mm - self.bottom_mm) * self.width_mm


@dataclass(frozen=True)
class ISection:
    """A doubly symmetric steel section, with root radius ``r_mm`` if it is rolled."""

    h_mm: float
    b_mm: float
    t_f_mm: float
    t_w_mm: float
    f_y_mpa: float
    r_mm: float = 0.0

    @property
    def plates(self) -> list[Plate]:
        """From the top down: flange, web with fillets, web, web with fillets, flange."""
        root = self.t_f_mm + _FILLET_DEPTH * self.r_mm
        root_width = self.t_w_mm + 2 * _FILLET_WIDTH * self.r_mm
        plates = [
            Plate(0.0, -self.t_f_mm, self.b_mm),
            Plate(-self.t_f_mm, -root, root_width),
            Plate(-root, root - self.h_mm, self.t_w_mm),
            Plate(root - self.h_mm, self.t_f_mm - self.h_mm, root_width),
            Plate(self.t_f_mm - self.h_mm, -self.h_mm, self.b_mm),
        ]
        return [plate for plate in plates if plate.area_mm2 > 0]

    @property
    def area_mm2(self) -> float:
        return sum(plate.area_mm2 for plate in self.plates)

    @property
    def second_moment_mm4(self) -> float:
        middle = -self.h_mm / 2
        return sum(
            p.width_mm * ((p.top_mm - middle) ** 3 - (p.bottom_mm - middle) ** 3) / 3 for p in self.plates
        )

    @property
    def epsilon(self) -> float:
        """The factor on slenderness limits, EN 1993-1-1 Table 5.2."""
        return math.sqrt(235 / self.f_y_mpa)


@dataclass(frozen=True)
class Member:
    """A simply supported beam. Only the concrete above the deck, from ``h_p_mm`` upwards, counts."""

    span_mm: float
    steel: ISection
    b_eff_mm: float
    slab_depth_mm: float
    h_p_mm: float
    pitch_mm: float
    studs_per_row: int

    @property
    def slab(self) -> Plate:
        return Plate(self.slab_depth_mm, self.h_p_mm, self.b_eff_mm)

    @property
    def rows(self) -> int:
        """Rows of studs on half the span: one for each whole pitch."""
        return math.floor(self.span_mm / 2 / self.pitch_mm + 1e-6)

    @property
    def rows_at_mm(self) -> Array:
        """Each row's distance from the support. The innermost stands half a pitch from mid-span."""
        return self.span_mm / 2 - self.pitch_mm * (np.arange(self.rows, 0, -1, dtype=float) - 0.5)

    def load_at(self, moment_nmm: float) -> float:
        """The uniform load, in N/mm or kN/m, that gives this moment at mid-span."""
        return 8 * moment_nmm / self.span_mm**2

    def moment_nmm(self, load_n_per_mm: float) -> float:
        """The moment at mid-span under a uniform load."""
        return load_n_per_mm * self.span_mm**2 / 8
