"""The interface that each design code implements for a beam, and the few formulas that both codes share."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import ClassVar, NamedTuple

from surrogate.beams.beam import Beam
from surrogate.beams.checks.plastic import Plastic
from surrogate.beams.checks.working import Check, Step
from surrogate.beams.member import Load, Member
from surrogate.beams.studs import Layout
from surrogate.inputs.design import OneDesign
from surrogate.rules.check import Check as Limit

# The column to blame, and the cause.
Refusal = tuple[str, str]


class Section(NamedTuple):
    """The beam's resistance at one place, by the studs between there and the support."""

    x_mm: float
    plastic: Plastic
    resistance_nmm: float  # M_Rd, or φM_n
    steps: list[Step]


class Resistance(NamedTuple):
    """A resistance or a limit, with its working."""

    value: float  # in N or Nmm, or a degree of connection
    steps: list[Step]


class Stiffness(NamedTuple):
    """The composite section's stiffness in service, and its deflection from shrinkage."""

    second_moment_mm4: float
    shrinkage_mm: float  # the deflection that it causes
    steps: list[Step]


class SlabShear(NamedTuple):
    needed_mm2_per_mm: float  # of transverse steel
    check: Check | None  # None where the code only advises
    steps: list[Step]


class DesignCode(ABC):
    """One code's rules for one beam."""

    title: ClassVar[str]
    # Its symbols for the demand and the resistance.
    moments: ClassVar[tuple[str, str]]
    shears: ClassVar[tuple[str, str]]
    total_limit: ClassVar[float]  # the span over the total deflection that is allowed by default
    deflection_clause: ClassVar[str]
    not_checked: ClassVar[tuple[str, ...]] = ()

    def __init__(self, beam: Beam) -> None:
        self.beam = beam
        self.member = beam.member
        self.steel = beam.member.steel

    @property
    @abstractmethod
    def factors(self) -> str:
        """The factors on resistance, in words."""

    @abstractmethod
    def stud_n(self, n_r: int) -> float:
        """The resistance of one stud in a row of ``n_r``."""

    def counted(self, studs: int) -> int:
        """How many studs of a row the code allows to be counted."""
        return studs

    @abstractmethod
    def section(self, x_mm: float, studs_n: float) -> Section:
        """The moment resistance at ``x_mm`` from the support, where the studs up to there resist ``studs_n``."""

    def further_sections_mm(self) -> list[float]:
        """Where bending is checked besides mid-span and the point loads."""
        return []

    @abstractmethod
    def least_degree(self, section: Section) -> Resistance:
        """The minimum degree of shear connection."""

    @abstractmethod
    def shear(self) -> Resistance:
        """The resistance to vertical shear."""

    @abstractmethod
    def bare_moment(self, unbraced_mm: float, gradient: float) -> Resistance:
        """The moment resistance of the steel alone.

        ``gradient`` is the factor C_b or C_1 on its elastic critical moment.
        """

    @abstractmethod
    def stiffness(self, middle: Section) -> Stiffness:
        """The stiffness for deflections, given the section at mid-span."""

    @abstractmethod
    def slab_shear(self, flow_n_per_mm: float, row: OneDesign) -> SlabShear:
        """The transverse steel that the slab needs for the studs' longitudinal shear flow."""

    @abstractmethod
    def limits(self, row: OneDesign) -> list[Limit]:
        """The code's limits of scope and detailing for one row of studs."""

    def only_advises(self, broken: Limit) -> bool:
        """Whether a broken limit is flagged without failing the beam."""
        return False

    @abstractmethod
    def refusals(self, section: Section, layout: Layout) -> Iterator[Refusal]:
        """The reasons, if any, why plastic theory does not hold for this beam."""

    def doubts(self, section: Section) -> Iterator[str]:
        """Warnings where the beam goes against the code's advice, but does not fail."""
        yield from ()


def moment_gradient(load: Load, unbraced_mm: float) -> float:
    """The factor C_b of AISC 360-22 (F1-1), by Kirby and Nethercot, where the moment is largest."""
    half_mm = load.span_mm / 2
    braced_at_middle = round(load.span_mm / unbraced_mm) % 2 == 0
    start_mm = max(half_mm - unbraced_mm / (1 if braced_at_middle else 2), 0)
    quarters = [start_mm + share * unbraced_mm for share in (0.25, 0.5, 0.75)]
    first, second, third = (load.moment_nmm(min(x, load.span_mm - x)) for x in quarters)
    largest = load.largest_moment_nmm
    return 12.5 * largest / (2.5 * largest + 3 * first + 4 * second + 3 * third)


class Transformed(NamedTuple):
    """The uncracked composite section, in units of steel."""

    second_moment_mm4: float
    slab_arm_mm: float  # from the neutral axis up to the middle of the slab


def transformed(member: Member, modular_ratio: float) -> Transformed:
    """The uncracked composite section, with the slab's area divided by ``modular_ratio``."""
    steel, slab = member.steel, member.slab
    slab_mm2 = slab.area_mm2 / modular_ratio
    apart_mm = slab.middle_mm + steel.centroid_mm
    arm_mm = apart_mm * steel.area_mm2 / (steel.area_mm2 + slab_mm2)
    own_mm4 = steel.second_moment_mm4 + slab_mm2 * slab.depth_mm**2 / 12
    return Transformed(own_mm4 + slab_mm2 * arm_mm * apart_mm, arm_mm)
