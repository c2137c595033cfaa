"""Central differences with a unit time step, masses set from stiffness, and local damping."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from surrogate.fe import bars, contact, hexahedron, sheet, solids
from surrogate.fe.blocks import IDLE_NODE, NODE_STRIDE, Floats, Group, pack, pointer
from surrogate.fe.concrete import Concrete
from surrogate.fe.jit import HALF, SOURCE_DIGEST, ZERO, cached, f32, kernel
from surrogate.fe.steel import Steel

Bounded = tuple[Group, NDArray[np.float64]]

_STEPS_PER_TURN = 16
_NORMAL_LOAD_LAG_STEPS = 100
_MASS_MARGIN = 1.05


class Elements(NamedTuple):
    concrete: Group
    steel: Group
    membranes: Group
    hinges: Group
    bars: Group
    contacts: Group


class Materials(NamedTuple):
    concrete: Concrete
    steel: Steel
    sheet: sheet.Sheet


class Nodes(NamedTuple):
    """Each array is (node, NODE_STRIDE)."""

    coordinates: Floats
    displacement: Floats
    increment: Floats  # of this step, which is also the velocity
    force: Floats  # with which the elements resist
    inverse_mass: Floats  # zero where the motion is held or driven
    drive: Floats  # motion per unit of slip
    pressing: Floats  # applied force per unit of the driving force


@kernel
def _move(nodes: Nodes, slip_increment: float) -> None:
    increment, displacement, force = (
        pointer(nodes.increment, 0),
        pointer(nodes.displacement, 0),
        pointer(nodes.force, 0),
    )
    drive, inverse_mass = pointer(nodes.drive, 0), pointer(nodes.inverse_mass, 0)
    for i in range(nodes.force.size):
        driven = drive[i] * slip_increment
        increment[i] = increment[i] if inverse_mass[i] > ZERO else driven
        displacement[i] += increment[i]
        force[i] = ZERO


@kernel
def _accelerate(nodes: Nodes, damping: float, followed: float) -> tuple[float, float, float]:
    """Returns the driving force, the work lost to damping, and the work of the applied forces."""
    increment, force, pressing = (
        pointer(nodes.increment, 0),
        pointer(nodes.force, 0),
        pointer(nodes.pressing, 0),
    )
    drive, inverse_mass = pointer(nodes.drive, 0), pointer(nodes.inverse_mass, 0)
    driving, lost, applied = ZERO, ZERO, ZERO
    for i in range(nodes.force.size):
        before, load = increment[i], pressing[i] * followed
        unbalanced = load - force[i]
        drag = (damping if before > ZERO else -damping) * abs(unbalanced) if inverse_mass[i] > ZERO else ZERO
        after = before + inverse_mass[i] * (unbalanced - drag)
        increment[i] = after
        driving += drive[i] * force[i]
        lost += HALF * drag * (before + after)
        applied += load * before
    return driving, lost, applied


def _compile_advance(digest: str) -> Callable[..., None]:
    @cached
    def advance(
        nodes: Nodes,
        elements: Elements,
        materials: Materials,
        faces: contact.TurningFaces,
        damping: float,
        slip_increments: Floats,
        driving_n: NDArray[np.float64],
        totals: NDArray[np.float64],
    ) -> None:
        if len(digest) == 0:  # naming the digest makes it part of the cache's key
            return
        for step in range(len(slip_increments)):
            _move(nodes, slip_increments[step])
            if step % _STEPS_PER_TURN == 0:
                contact.turn_normals(elements.contacts, faces, nodes.coordinates, nodes.displacement)
            solids.concrete_forces(elements.concrete, materials.concrete, nodes.increment, nodes.force)
            solids.steel_forces(elements.steel, materials.steel, nodes.increment, nodes.force)
            sheet.membrane_forces(elements.membranes, materials.sheet, nodes.increment, nodes.force)
            sheet.hinge_forces(elements.hinges, nodes.increment, nodes.force)
            bars.bar_forces(elements.bars, nodes.increment, nodes.force)
            contact.contact_forces(elements.contacts, nodes.increment, nodes.force)
            driving, lost, applied = _accelerate(nodes, damping, f32(totals[0]))
            driving_n[step] = driving
            totals[0] += (driving - totals[0]) / _NORMAL_LOAD_LAG_STEPS
            totals[1] += lost
            totals[2] += applied + HALF * (driving + totals[3]) * slip_increments[step]
            totals[3] = driving

    return advance


_advance = _compile_advance(SOURCE_DIGEST)


class Energies(NamedTuple):
    """In N mm. External work equals internal, friction, kinetic and damping; hourglass is part of internal."""

    external: float
    internal: float
    friction: float
    kinetic: float
    damping: float
    hourglass: float


@dataclass
class System:
    """A model in motion."""

    nodes: Nodes
    elements: Elements
    materials: Materials
    faces: contact.TurningFaces
    damping: float
    # The lagged driving force, the damping work, the external work, and the last driving force.
    _totals: NDArray[np.float64] = field(default_factory=lambda: np.zeros(4))

    def advance(self, slip_increments_mm: NDArray[np.float64]) -> NDArray[np.float64]:
        """Take one step per increment. Returns the driving force after each, in N."""
        driving_n = np.empty(len(slip_increments_mm))
        increments = slip_increments_mm.astype(np.float32)
        _advance(
            self.nodes,
            self.elements,
            self.materials,
            self.faces,
            f32(self.damping),
            increments,
            driving_n,
            self._totals,
        )
        return driving_n

    def energies(self) -> Energies:
        e, free = self.elements, self.nodes.inverse_mass > 0
        hourglass = sum(group.read(hexahedron.HOURGLASS_WORK).sum() for group in (e.concrete, e.steel))
        works = (hexahedron.WORK, hexahedron.WORK, sheet.WORK, sheet.HINGE_WORK, bars.WORK)
        internal = hourglass + sum(group.read(work).sum() for group, work in zip(e, works, strict=False))
        kinetic = 0.5 * (self.nodes.increment[free].astype(float) ** 2 / self.nodes.inverse_mass[free]).sum()
        friction = e.contacts.read(contact.WORK).sum()
        return Energies(
            *map(float, (self._totals[2], internal, friction, kinetic, self._totals[1], hourglass))
        )


def assemble(
    coordinates_mm: NDArray[np.float64],
    parts: dict[str, Bounded],
    materials: Materials,
    held: NDArray[np.bool_],
    drive: NDArray[np.float64],
    damping: float,
    pressing: NDArray[np.float64] | None = None,
    faces: contact.TurningFaces | None = None,
) -> System:
    """Give each node just the mass that keeps a unit step stable. ``parts`` is keyed as ``Elements``."""
    stiffness = np.zeros_like(coordinates_mm)
    for group, bound in parts.values():
        np.add.at(stiffness, group.connectivity(), bound[:, None, :])
    # Damping strengthens the restoring force by its own share for half of each cycle.
    mass = stiffness / 4 * (1 + damping) * _MASS_MARGIN
    free = (mass > 0) & ~held & (drive == 0)
    free[IDLE_NODE] = False
    inverse_mass = np.divide(1, mass, out=np.zeros_like(mass), where=free)
    zero = np.zeros_like(mass)
    arrays = (coordinates_mm, zero, zero, zero, inverse_mass, drive, zero if pressing is None else pressing)
    nodes = Nodes(*(np.pad(array, [(0, 0), (0, NODE_STRIDE - 3)]).astype(np.float32) for array in arrays))
    nothing = np.zeros((0, 4), dtype=np.intp)
    elements = Elements(
        *(parts[name][0] if name in parts else pack(nothing, 64, {}) for name in Elements._fields)
    )
    no_faces = contact.TurningFaces(
        nothing, nothing, np.zeros(0, dtype=np.float32), np.zeros((0, 3), dtype=np.float32)
    )
    return System(nodes, elements, materials, faces or no_faces, damping)
