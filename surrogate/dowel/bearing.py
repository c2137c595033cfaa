"""Concrete bearing on the shank: springs that only push, and unload to a permanent set. N and mm."""

from dataclasses import dataclass

import numpy as np

from surrogate.dowel.steel import Array

# Miah et al. (1): N per mm of a 13 mm shank, in powers of the indentation in mm from the first.
PAPER_COEFFICIENTS = (1100.0, 9400.0, -13_900.0, 5500.0)
PAPER_UNLOADING_MPA = 8000.0
# The polynomial is flattest here and then stiffens without bound, so its force is held from here on.
PAPER_PLATEAU_MM = 0.97


@dataclass(frozen=True)
class Bearing:
    """Force per unit length of shank against indentation."""

    coefficients: tuple[float, ...] = PAPER_COEFFICIENTS
    unloading_mpa: float = PAPER_UNLOADING_MPA
    plateau_mm: float = PAPER_PLATEAU_MM

    def scaled(self, size: float, strength: float) -> "Bearing":
        """The law for a shank ``size`` times as wide, in concrete ``strength`` times as strong."""
        coefficients = tuple(a * strength / size**power for power, a in enumerate(self.coefficients))
        return Bearing(coefficients, self.unloading_mpa * strength, self.plateau_mm * size)

    def respond(self, indentation_mm: Array, deepest_mm: Array) -> tuple[Array, Array]:
        """Force per length and its slope, given the deepest indentation before this step."""
        reached = np.maximum(indentation_mm, deepest_mm)
        held = np.minimum(reached, self.plateau_mm)
        secant = np.zeros_like(held)
        slope = np.zeros_like(held)
        for power, a in reversed(list(enumerate(self.coefficients, start=1))):
            secant = secant * held + a
            slope = slope * held + power * a
        force = np.maximum(secant * held - self.unloading_mpa * (reached - indentation_mm), 0.0)
        on_envelope = indentation_mm >= deepest_mm
        return force, np.where(
            on_envelope, slope * (reached < self.plateau_mm), self.unloading_mpa * (force > 0)
        )
