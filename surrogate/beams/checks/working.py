"""A check with its working. Each quantity is written with its unit, so that a sheet can convert it."""

from collections.abc import Sequence
from typing import NamedTuple

# What ``governs`` can name.
CONSTRUCTION = "construction"
BENDING = "bending"
SHEAR = "vertical shear"
DEGREE = "degree of connection"
DETAILING = "detailing"
SLAB_SHEAR = "longitudinal shear"
DEFLECTION = "deflection"


class Step(NamedTuple):
    """A line of a calculation. _{x} is a subscript."""

    clause: str
    text: str


class Check(NamedTuple):
    """One of the code's checks, with a line that sums it up and its steps for the calculation sheet."""

    name: str
    utilisation: float  # the demand over what is allowed
    summary: str
    steps: Sequence[Step]

    @property
    def passes(self) -> bool:
        return bool(self.utilisation <= 1 + 1e-9)


def plain(text: str) -> str:
    """Drop the subscript marks for a note: M_{Rd} becomes M_Rd."""
    return text.replace("{", "").replace("}", "")


def figures(value: float) -> str:
    """Four significant figures, or more where they come before the point."""
    return f"{value:.0f}" if abs(value) >= 1000 else f"{round(value, 4):.4g}"


def mm(length_mm: float) -> str:
    return f"{figures(length_mm)} mm"


def mm2(area_mm2: float) -> str:
    return f"{figures(area_mm2)} mm²"


def cm4(second_moment_mm4: float) -> str:
    return f"{figures(second_moment_mm4 / 1e4)} cm⁴"


def mpa(stress_mpa: float) -> str:
    return f"{figures(stress_mpa)} MPa"


def kn(force_n: float) -> str:
    return f"{figures(force_n / 1e3)} kN"


def knm(moment_nmm: float) -> str:
    return f"{figures(moment_nmm / 1e6)} kNm"


def kn_per_m(load_n_per_mm: float) -> str:
    return f"{figures(load_n_per_mm)} kN/m"


def mm2_per_m(area_mm2_per_mm: float) -> str:
    return f"{1000 * area_mm2_per_mm:.0f} mm²/m"
