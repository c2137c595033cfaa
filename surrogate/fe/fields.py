"""What is read from a model in motion: root forces, damage, and the mode of failure."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from surrogate.fe import contact, sheet, solids
from surrogate.fe.pushout import PushOut

CRUSHED_STRAIN = 0.005  # as Shen et al. mark crushing
_CRACKED_OVER_SCALE = 20 ** (1 / 3) - 1  # the opening at which a twentieth of the tensile strength is left

Array = NDArray[np.float64]


class RootForces(NamedTuple):
    """Per stud, as in Shen et al. section 3.1. Friction acts on the concrete's underside, along the beam."""

    root_shear_kn: float
    root_tension_kn: float
    root_moment_knm: float
    sheet_weld_kn: float
    friction_kn: float


class Symptoms(NamedTuple):
    """The measures that tell failure modes apart: movements per unit slip, and the stud's broken share."""

    front_web: float
    rear_web: float
    head_sinking: float
    stud_broken: float


class Frame(NamedTuple):
    """The fields at one slip, by node and by element of each group."""

    slip_mm: float
    displacement_mm: Array
    crack_mm: Array
    cracked: NDArray[np.bool_]
    crushing_strain: Array
    stud_plastic_strain: Array
    stud_broken: NDArray[np.bool_]
    sheet_torn: NDArray[np.bool_]


def root_forces(model: PushOut) -> RootForces:
    nodes = model.system.nodes
    to_kn = 1e-3 / model.grid.stud_count
    force = nodes.force[model.root_nodes]
    x_mm = nodes.coordinates[model.root_nodes, 0]
    levers = x_mm[:, None] - np.array([x for x, _ in model.grid.studs_mm])
    lever_mm = np.take_along_axis(levers, abs(levers).argmin(axis=1)[:, None], axis=1)[:, 0]
    friction_n = model.system.elements.contacts.read(contact.FRICTION_FORCE)[model.soffit_pairs].sum()
    forces_n = (
        force[:, 0].sum(),
        -force[:, 2].sum(),
        -(force[:, 2] * lever_mm).sum() * 1e-3,
        nodes.force[model.weld_nodes, 0].sum(),
        friction_n,
    )
    return RootForces(*(float(value * to_kn) for value in forces_n))


def symptoms(model: PushOut, slip_mm: float) -> Symptoms:
    grid = model.grid
    system = model.system
    moved_mm = system.nodes.displacement
    rear_row, front_row = (abs(grid.points_mm[0, :, -1, 1] - grid.studs_mm[i][1]).argmin() for i in (0, -1))

    def present(nodes: NDArray[np.intp]) -> NDArray[np.intp]:
        return nodes[nodes > 0]

    head = present(model.steel_node[:, :, grid.head_level])
    slab_ends = model.concrete_node[[0, -1], front_row, -1]
    broken = (system.elements.steel.read(solids.STRETCH) > 0.85 * system.materials.steel.fracture_mm).sum()
    return Symptoms(
        front_web=float(moved_mm[present(model.concrete_node[:, front_row, 0])[-1], 0] / slip_mm),
        rear_web=float(moved_mm[present(model.concrete_node[:, rear_row, 0])[0], 0] / slip_mm),
        head_sinking=float((moved_mm[slab_ends, 2].mean() - moved_mm[head, 2].mean()) / slip_mm),
        stud_broken=float(broken / (grid.stud_count * grid.shank_elements)),
    )


def failure_mode(at_peak: Symptoms, at_capacity: Symptoms) -> str:
    """Name the mechanism from the fields at the peak and at s_u. The thresholds lie between clear cases of each."""
    if at_peak.front_web > 0.2 and at_peak.rear_web < 0.2 * at_peak.front_web:
        return "rib_punching"  # the web in front is pushed out while the rib stays
    if at_capacity.head_sinking > 0.1:
        return "concrete_cone"  # the slab lifts off the head, which takes its concrete with it
    return "stud_shear" if at_capacity.stud_broken > 0.2 else "concrete_crushing"


def frame(model: PushOut, slip_mm: float) -> Frame:
    elements = model.system.elements
    materials = model.system.materials
    crack_mm = elements.concrete.read(solids.CRACK)
    return Frame(
        slip_mm=slip_mm,
        displacement_mm=model.system.nodes.displacement[:, :3].astype(float),
        crack_mm=crack_mm,
        cracked=crack_mm > _CRACKED_OVER_SCALE * materials.concrete.crack_scale_mm,
        crushing_strain=elements.concrete.read(solids.CRUSHING),
        stud_plastic_strain=elements.steel.read(solids.PLASTIC_STRAIN),
        stud_broken=elements.steel.read(solids.STRETCH) >= materials.steel.fracture_mm,
        sheet_torn=elements.membranes.read(sheet.STRETCH) >= materials.sheet.tear_mm,
    )
