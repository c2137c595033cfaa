"""The solver's constants and its resolution. One set serves every connection."""

import hashlib
from dataclasses import astuple, dataclass, field

# Raise this with any change to the code that alters a result.
_CODE_VERSION = 1


@dataclass(frozen=True)
class Constants:
    """Physical constants. docs/solver.md explains each."""

    # Calibrated on the published FE results, never on a test.
    dilation_deg: float = 20.0
    interlock_mm: float = 0.2  # crack opening that halves the dilation
    tensile_factor: float = 1.3  # on f_ctm
    fracture_energy_n_per_mm: float = 0.06  # at f_cm = 10 MPa
    cap_over_f_c: float = 1.45  # pressure at which the pores collapse
    confined_ductility: float = 30.0
    collar_diameter_over_d: float = 1.2
    collar_height_over_d: float = 0.14
    stud_fracture_over_d: float = 0.11
    weld_efficiency: float = 0.5  # share of the sheet that is left around the weld
    sheet_tear_mm: float = 18.0
    cell_reach_over_h_sc: float = 1.2  # slab modelled beyond the rib

    # Assumed.
    dilation_fade: float = 3.0  # with confinement over f_c
    crushing_energy_factor: float = 8.8  # N/mm over the root of f_cm in MPa
    residual_share: float = 0.1  # of crushed concrete's strength
    friction: float = 0.5
    mesh_mm2_per_mm: float = 0.193


@dataclass(frozen=True)
class Settings:
    refinement: float = 1.0  # 1.5 gives elements two thirds the size, and 1.5 times the steps
    steps: int = 22_000
    damping: float = 0.08  # share of the unbalanced force
    slip_exponent: float = 2.4  # slip grows with this power of time, so early peaks are met slowly
    constants: Constants = field(default_factory=Constants)

    @property
    def version(self) -> str:
        """Names the code and every setting, so that runs with the same version are comparable."""
        return f"{_CODE_VERSION}+{hashlib.sha256(repr(astuple(self)).encode()).hexdigest()[:8]}"
