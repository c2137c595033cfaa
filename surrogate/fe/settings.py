"""The solver's constants and its resolution. One set serves every connection."""

import hashlib
from dataclasses import astuple, dataclass, field, replace
from typing import TypedDict

from surrogate.inputs.design import Values

# Raise this with any change to the code that alters a result.
_CODE_VERSION = 2
# The tough end of ``concrete_toughness``. The version's hash leaves these out, so treat them as code.
_TOUGH_TENSILE_FACTOR = 1.2
_TOUGH_FRACTURE_ENERGY_N_PER_MM = 0.11


@dataclass(frozen=True)
class Weld:
    """The root of a stud, by how it was welded."""

    collar_height_over_d: float  # of the part that bears on the concrete
    tension_damage: float  # how much faster tension uses up the steel's ductility than shear does


@dataclass(frozen=True)
class Constants:
    """Physical constants. docs/solver.md explains each."""

    # Calibrated on published FE, the group means of solid slabs and the slip medians; never on a bundled test.
    dilation_deg: float = 21.0
    tensile_factor: float = 1.7  # on f_ctm, in brittle concrete
    fracture_energy_n_per_mm: float = 0.045  # at f_cm = 10 MPa, in brittle concrete
    cap_over_f_c: float = 2.0  # pressure at which the pores collapse
    cap_density_exponent: float = 1.5
    friction: float = 0.35
    on_flange: Weld = Weld(collar_height_over_d=0.28, tension_damage=2.0)
    through_deck: Weld = Weld(collar_height_over_d=0.0, tension_damage=2.7)
    stud_fracture_over_d: float = 0.18  # plastic strain times element size at which the stud breaks in shear
    sheet_left_at_weld: float = 0.25  # of its thickness
    sheet_tear_mm: float = 15.0
    typical_hold_down: float = 0.12  # over the shear, at an uplift restraint of 0.5
    interlock_mm: float = 0.2  # crack opening that halves the dilation
    confined_ductility: float = 30.0

    # Measured or assumed.
    collar_diameter_over_d: float = 1.27
    cell_reach_over_h_sc: float = 0.55  # slab modelled beyond the rib: about half a crest
    dilation_fade: float = 3.0  # with confinement over f_c
    crushing_energy_factor: float = 8.8  # N/mm over the root of f_cm in MPa
    residual_share: float = 0.1  # of crushed concrete's strength
    mesh_mm2_per_mm: float = 0.193

    def hold_down(self, uplift_restraint: Values) -> Values:
        """The largest force against uplift, over the shear. At full restraint it is more than any slab needs."""
        return self.typical_hold_down * (uplift_restraint + 4 * uplift_restraint**3)

    def at_toughness(self, toughness: float) -> "Constants":
        """These constants with the concrete's moved geometrically from brittle (0) to tough (1)."""

        def between(brittle: float, tough: float) -> float:
            return brittle * (tough / brittle) ** toughness

        return replace(
            self,
            tensile_factor=between(self.tensile_factor, _TOUGH_TENSILE_FACTOR),
            fracture_energy_n_per_mm=between(self.fracture_energy_n_per_mm, _TOUGH_FRACTURE_ENERGY_N_PER_MM),
        )


class Resolution(TypedDict, total=False):
    """The fields of ``Settings`` that a campaign may change, as plain data that can be sent to a worker."""

    refinement: float
    steps: int
    damping: float
    slip_exponent: float


@dataclass(frozen=True)
class Settings:
    refinement: float = 1.0  # 1.5 gives elements two thirds the size, and 1.5 times the steps
    steps: int = 22_000
    damping: float = 0.08  # share of the unbalanced force
    slip_exponent: float = 2.4  # slip grows with this power of time, so early peaks are met slowly
    constants: Constants = field(default_factory=Constants)

    @property
    def version(self) -> str:
        """A label of the solver's code version and all its settings. Runs with the same label are comparable."""
        return f"{_CODE_VERSION}+{hashlib.sha256(repr(astuple(self)).encode()).hexdigest()[:8]}"
