"""The rigid-plastic moment of a composite section in sagging, which both codes use."""

from typing import NamedTuple

from surrogate.beams.member import Member
from surrogate.beams.sections.shape import ISection

STRESS_BLOCK = 0.85


class Plastic(NamedTuple):
    """The forces, the neutral axis and the moment of a fully plastic section."""

    full_force_n: float  # in the slab, with full connection
    force_n: float  # in the slab, with these studs
    block_mm: float  # the depth of concrete that carries it
    steel_compressed_mm: float
    steel_moment_nmm: float  # of the yielded steel about its top
    moment_nmm: float

    @property
    def degree(self) -> float:
        return self.force_n / self.full_force_n


def state(member: Member, block_mpa: float, studs_n: float) -> Plastic:
    """The plastic section: steel at f_y, concrete at ``block_mpa``, and an interface force of ``studs_n`` at most."""
    steel = member.steel
    full_force_n = min(steel.area_mm2 * steel.f_y_mpa, member.slab.area_mm2 * block_mpa)
    force_n = min(full_force_n, studs_n)
    block_mm = force_n / (block_mpa * member.b_eff_mm)
    steel_nmm = steel_moment_nmm(steel, force_n)
    moment_nmm = force_n * (member.slab_depth_mm - block_mm / 2) + steel_nmm
    return Plastic(full_force_n, force_n, block_mm, compressed_mm(steel, force_n), steel_nmm, moment_nmm)


def compressed_mm(steel: ISection, tension_n: float = 0.0) -> float:
    """The depth of the steel's plastic neutral axis when it carries a net tension."""
    area_mm2 = (steel.area_mm2 - tension_n / steel.f_y_mpa) / 2
    if area_mm2 < 1e-6:
        return 0.0
    for plate in steel.plates:
        if area_mm2 <= plate.area_mm2:
            break
        area_mm2 -= plate.area_mm2
    return area_mm2 / plate.width_mm - plate.top_mm


def steel_moment_nmm(steel: ISection, tension_n: float = 0.0) -> float:
    """The moment of the yielded steel about its top: all in tension, less twice the part in compression."""
    axis_mm = -compressed_mm(steel, tension_n)
    compressed_mm3 = sum(
        plate.width_mm * (max(plate.bottom_mm, axis_mm) ** 2 - plate.top_mm**2) / 2
        for plate in steel.plates
        if plate.top_mm > axis_mm
    )
    return steel.f_y_mpa * (steel.area_mm2 * steel.centroid_mm - 2 * compressed_mm3)
