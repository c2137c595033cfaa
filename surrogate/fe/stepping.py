"""Central differences with a unit time step, masses set from stiffness, and local damping."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from surrogate.fe import bars, contact, hexahedron, loads, sheet, solids
from surrogate.fe.blocks import IDLE_NODE, NODE_STRIDE, Floats, Group, aligned, pack, pointer
from surrogate.fe.concrete import Concrete
from surrogate.fe.jit import HALF, SOURCE_DIGEST, ZERO, cached, f32, kernel
from surrogate.fe.steel import Steel

Array = NDArray[np.float64]
Bounded = tuple[Group, Array]  # elements, and the stiffness that each cannot exceed

_STEPS_PER_TURN = 16
_LAG_STEPS = 100  # the normal load and the restraint follow the driving force, but not its vibration
_MASS_MARGIN = 1.05
# The places of the running totals.
_FOLLOWED_N, _LAST_DRIVING_N, _EXTERNAL_WORK, _DAMPING_WORK, _RESTRAINT_WORK = _TOTALS = range(5)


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
    force: Floats  # with which the elements resist, less the applied forces
    inverse_mass: Floats  # zero where the motion is held or driven


@dataclass
class Supports:
    """How a model is held and loaded. Each array is (node, axis)."""

    held: NDArray[np.bool_]
    drive: Array  # motion per unit of slip
    pressing: Array  # applied force per unit of the driving force
    restraint_limit: Array  # the most that a restraining spring takes, per unit of the driving force
    restraint_n_per_mm: Array

    @classmethod
    def none(cls, node_count: int) -> "Supports":
        return cls(np.zeros((node_count, 3), dtype=bool), *np.zeros((4, node_count, 3)))


@kernel
def _move(nodes: Nodes) -> None:
    increment = pointer(nodes.increment, 0)
    displacement = pointer(nodes.displacement, 0)
    force = pointer(nodes.force, 0)
    for i in range(nodes.force.size):
        displacement[i] += increment[i]
        force[i] = ZERO


@kernel
def _accelerate(nodes: Nodes, damping: float) -> float:
    """Returns the work lost to damping."""
    increment = pointer(nodes.increment, 0)
    force = pointer(nodes.force, 0)
    inverse_mass = pointer(nodes.inverse_mass, 0)
    lost = ZERO
    for i in range(nodes.force.size):
        before = increment[i]
        drag = (damping if before > ZERO else -damping) * abs(force[i]) if inverse_mass[i] > ZERO else ZERO
        after = before - inverse_mass[i] * (force[i] + drag)
        increment[i] = after
        lost += HALF * drag * (before + after)
    return lost


def _compile_advance(digest: str) -> Callable[..., None]:
    @cached
    def advance(
        nodes: Nodes,
        elements: Elements,
        materials: Materials,
        faces: contact.TurningFaces,
        applied: loads.Loads,
        damping: float,
        slip_increments: Floats,
        driving_n: Array,
        totals: Array,
    ) -> None:
        if len(digest) == 0:  # naming the digest makes it part of the cache's key
            return
        increment = pointer(nodes.increment, 0)
        force = pointer(nodes.force, 0)
        for step in range(len(slip_increments)):
            loads.drive(applied.drive, increment, slip_increments[step])
            _move(nodes)
            if step % _STEPS_PER_TURN == 0:
                contact.turn_normals(elements.contacts, faces, nodes.coordinates, nodes.displacement)
            solids.concrete_forces(elements.concrete, materials.concrete, nodes.increment, nodes.force)
            solids.steel_forces(elements.steel, materials.steel, nodes.increment, nodes.force)
            sheet.membrane_forces(elements.membranes, materials.sheet, nodes.increment, nodes.force)
            sheet.hinge_forces(elements.hinges, nodes.increment, nodes.force)
            bars.bar_forces(elements.bars, nodes.increment, nodes.force)
            contact.contact_forces(elements.contacts, nodes.increment, nodes.force)
            followed_n = f32(totals[_FOLLOWED_N])
            totals[_EXTERNAL_WORK] += loads.press(applied.pressing, increment, force, followed_n)
            totals[_RESTRAINT_WORK] += loads.hold_down(applied.restraint, increment, force, followed_n)
            driving = loads.driving_force(applied.drive, force)
            totals[_DAMPING_WORK] += _accelerate(nodes, damping)
            totals[_EXTERNAL_WORK] += HALF * (driving + totals[_LAST_DRIVING_N]) * slip_increments[step]
            totals[_FOLLOWED_N] += (driving - totals[_FOLLOWED_N]) / _LAG_STEPS
            totals[_LAST_DRIVING_N] = driving
            driving_n[step] = driving

    return advance


_advance = _compile_advance(SOURCE_DIGEST)


class Energies(NamedTuple):
    """In N mm. External work equals internal, friction, kinetic and damping; hourglass is part of internal."""

    external: float
    internal: float
    friction: float  # of the contacts and the restraint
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
    applied: loads.Loads
    damping: float
    _totals: Array = field(default_factory=lambda: np.zeros(len(_TOTALS)))

    def advance(self, slip_increments_mm: Array) -> Array:
        """Take one step per increment. Returns the driving force after each, in N."""
        driving_n = np.empty(len(slip_increments_mm))
        _advance(
            self.nodes,
            self.elements,
            self.materials,
            self.faces,
            self.applied,
            f32(self.damping),
            slip_increments_mm.astype(np.float32),
            driving_n,
            self._totals,
        )
        return driving_n

    @cached_property
    def _mass(self) -> Floats:
        """Zero where the motion is held or driven."""
        inverse = self.nodes.inverse_mass
        return np.divide(1, inverse, out=np.zeros_like(inverse), where=inverse > 0)

    def energies(self) -> Energies:
        groups = self.elements
        hourglass = groups.concrete.total_work(hexahedron.HOURGLASS_WORK) + groups.steel.total_work(
            hexahedron.HOURGLASS_WORK
        )
        internal = (
            groups.concrete.total_work(hexahedron.WORK)
            + groups.steel.total_work(hexahedron.WORK)
            + groups.membranes.total_work(sheet.WORK)
            + groups.hinges.total_work(sheet.HINGE_WORK)
            + groups.bars.total_work(bars.WORK)
        )
        return Energies(
            external=float(self._totals[_EXTERNAL_WORK]),
            internal=internal + hourglass,
            friction=groups.contacts.total_work(contact.WORK) + float(self._totals[_RESTRAINT_WORK]),
            kinetic=0.5 * float((self._mass * self.nodes.increment**2).sum(dtype=float)),
            damping=float(self._totals[_DAMPING_WORK]),
            hourglass=hourglass,
        )


def assemble(
    coordinates_mm: Array,
    parts: dict[str, Bounded],
    materials: Materials,
    supports: Supports,
    damping: float,
    faces: contact.TurningFaces | None = None,
) -> System:
    """Give each node just the mass that keeps a unit step stable. ``parts`` is keyed as ``Elements``."""
    stiffness = np.zeros_like(coordinates_mm)
    for group, bound in parts.values():
        np.add.at(stiffness, group.connectivity(), bound[:, None, :])
    free = (stiffness > 0) & ~supports.held & (supports.drive == 0)
    free[IDLE_NODE] = False
    # Damping strengthens the restoring force by its own share for half of each cycle.
    mass = (stiffness + supports.restraint_n_per_mm) / 4 * (1 + damping) * _MASS_MARGIN
    inverse_mass = np.divide(1, mass, out=np.zeros_like(mass), where=free)
    at_rest = np.zeros_like(mass)
    nodes = Nodes(*map(_nodal, (coordinates_mm, at_rest, at_rest, at_rest, inverse_mass)))
    applied = loads.Loads(
        loads.pattern(supports.drive),
        loads.pattern(supports.pressing),
        loads.restraint(supports.restraint_limit, supports.restraint_n_per_mm),
    )
    nothing = np.zeros((0, 4), dtype=np.intp)
    elements = Elements(
        *(parts[name][0] if name in parts else pack(nothing, 64, {}) for name in Elements._fields)
    )
    no_faces = contact.TurningFaces(
        nothing, nothing, np.zeros(0, dtype=np.float32), np.zeros((0, 3), dtype=np.float32)
    )
    return System(nodes, elements, materials, faces or no_faces, applied, damping)


def _nodal(values: Array) -> Floats:
    return aligned(np.pad(values, [(0, 0), (0, NODE_STRIDE - 3)]).astype(np.float32))
