"""A steel I-section as plates. Levels are measured upwards from the top of the steel."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

STEEL_MODULUS_MPA = 210_000.0
STEEL_WEIGHT_N_PER_MM3 = 77e-6
# A root fillet of radius r has the area and the centroid of a rectangle this many r deep and wide.
_FILLET_DEPTH = 2 * (10 - 3 * math.pi) / (12 - 3 * math.pi)
_FILLET_WIDTH = (1 - math.pi / 4) / _FILLET_DEPTH


class Plate(NamedTuple):
    """A rectangle of a cross-section."""

    top_mm: float
    bottom_mm: float
    width_mm: float

    @property
    def depth_mm(self) -> float:
        return self.top_mm - self.bottom_mm

    @property
    def middle_mm(self) -> float:
        return (self.top_mm + self.bottom_mm) / 2

    @property
    def area_mm2(self) -> float:
        return self.depth_mm * self.width_mm


@dataclass(frozen=True)
class ISection:
    """An I-section, with root radius ``r_mm`` if it is rolled. Its bottom flange is the top one unless given."""

    h_mm: float
    b_mm: float
    t_f_mm: float
    t_w_mm: float
    f_y_mpa: float
    r_mm: float = 0.0
    b_bot_mm: float = 0.0
    t_f_bot_mm: float = 0.0
    modulus_mpa: float = STEEL_MODULUS_MPA

    @cached_property
    def top_flange(self) -> Plate:
        return Plate(0.0, -self.t_f_mm, self.b_mm)

    @cached_property
    def bottom_flange(self) -> Plate:
        return Plate((self.t_f_bot_mm or self.t_f_mm) - self.h_mm, -self.h_mm, self.b_bot_mm or self.b_mm)

    @property
    def web_mm(self) -> float:
        """The web's depth between the flanges."""
        return self.top_flange.bottom_mm - self.bottom_flange.top_mm

    @cached_property
    def plates(self) -> list[Plate]:
        """From the top down: flange, web with fillets, web, web with fillets, flange."""
        upper = self.top_flange.bottom_mm
        lower = self.bottom_flange.top_mm
        root_mm = _FILLET_DEPTH * self.r_mm
        root_width = self.t_w_mm + 2 * _FILLET_WIDTH * self.r_mm
        plates = [
            self.top_flange,
            Plate(upper, upper - root_mm, root_width),
            Plate(upper - root_mm, lower + root_mm, self.t_w_mm),
            Plate(lower + root_mm, lower, root_width),
            self.bottom_flange,
        ]
        return [plate for plate in plates if plate.area_mm2 > 0]

    @cached_property
    def area_mm2(self) -> float:
        return sum(plate.area_mm2 for plate in self.plates)

    @cached_property
    def centroid_mm(self) -> float:
        """The depth of the centroid below the top of the steel."""
        return -sum(plate.area_mm2 * plate.middle_mm for plate in self.plates) / self.area_mm2

    @cached_property
    def second_moment_mm4(self) -> float:
        return sum(
            p.area_mm2 * (p.depth_mm**2 / 12 + (p.middle_mm + self.centroid_mm) ** 2) for p in self.plates
        )

    @property
    def elastic_modulus_mm3(self) -> float:
        """W_el, at the flange that yields first."""
        return self.second_moment_mm4 / max(self.centroid_mm, self.h_mm - self.centroid_mm)

    @property
    def weight_n_per_mm(self) -> float:
        return STEEL_WEIGHT_N_PER_MM3 * self.area_mm2

    @property
    def epsilon(self) -> float:
        """The factor on slenderness limits, EN 1993-1-1 Table 5.2."""
        return math.sqrt(235 / self.f_y_mpa)


class Torsion(NamedTuple):
    """The section properties for lateral-torsional buckling."""

    minor_mm4: float  # I_z
    torsion_mm4: float  # I_t, or J
    warping_mm6: float  # I_w, or C_w


def torsion(steel: ISection) -> Torsion:
    """I_z, I_t and I_w. Unequal flanges are both taken as the lesser one, which errs on the safe side."""
    flange = min(steel.top_flange, steel.bottom_flange, key=lambda plate: plate.depth_mm * plate.width_mm**3)
    b, t_f, t_w, r = flange.width_mm, flange.depth_mm, steel.t_w_mm, steel.r_mm
    minor_mm4 = t_f * b**3 / 6
    # The junctions of web and flange, as the makers' tables take them.
    circle_mm = ((r + t_w / 2) ** 2 + (r + t_f) ** 2 - r**2) / (2 * r + t_f)
    junctions = 2 * min(t_w / t_f, 1) * (0.145 + 0.1 * r / t_f) * circle_mm**4
    torsion_mm4 = 2 / 3 * (b - 0.63 * t_f) * t_f**3 + steel.web_mm * t_w**3 / 3 + junctions
    return Torsion(minor_mm4, torsion_mm4, minor_mm4 * (steel.h_mm - t_f) ** 2 / 4)
