"""Hexahedra of concrete (small strain) and of stud steel (finite strain)."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from surrogate.fe import concrete, hexahedron, steel
from surrogate.fe.blocks import (
    LANES,
    Floats,
    Group,
    Pointer,
    accumulate,
    gather,
    get,
    get3,
    new_scratch,
    pack,
    pointer,
    put,
    put3,
    scatter,
)
from surrogate.fe.hexahedron import FIELDS, HOURGLASS_WORK, SIZE, STRESS, VOLUME, WORK
from surrogate.fe.jit import HALF, ONE, ZERO, f32, inline, kernel
from surrogate.fe.vectors import (
    Mat,
    Sym,
    add,
    add_scaled,
    as_matrix,
    contract,
    cross,
    dot,
    product,
    scale,
    sub,
    symmetric_part,
    transpose,
)

CRACK, CRUSHING, COHESION, INTACT, BAND = range(FIELDS, FIELDS + 5)
PLASTIC_STRAIN, STRETCH, DEFORMATION = range(FIELDS, FIELDS + 3)

# Large plastic strain steepens the stud's gradients, and the time step must still hold.
_DISTORTION_MARGIN = 2.5
_STEEL_YOUNG_MPA = f32(steel.YOUNG_MPA)


def concrete_group(
    nodes: NDArray[np.intp], coordinates_mm: NDArray[np.float64], material: concrete.Concrete
) -> tuple[Group, NDArray[np.float64]]:
    """The elements, and the stiffness bound of each along the three axes."""
    shape = hexahedron.shape(coordinates_mm[nodes])
    history = concrete.virgin(material)
    own: dict[int, ArrayLike] = {
        COHESION: history.cohesion_mpa,
        INTACT: history.intact,
        BAND: np.cbrt(shape.volume_mm3),
    }
    bound = shape.stiffness_bound(material.young_mpa, concrete.POISSON)
    return pack(nodes, BAND + 1, {**shape.fields(), **own}), bound


def steel_group(
    nodes: NDArray[np.intp], coordinates_mm: NDArray[np.float64]
) -> tuple[Group, NDArray[np.float64]]:
    """The elements, and the stiffness bound of each, alike on all axes as they may rotate."""
    shape = hexahedron.shape(coordinates_mm[nodes])
    identity = np.broadcast_to(np.eye(3), (len(nodes), 3, 3))
    bound = _DISTORTION_MARGIN * shape.stiffness_bound(steel.YOUNG_MPA, steel.POISSON).max(
        axis=1, keepdims=True
    )
    return pack(nodes, DEFORMATION + 9, {**shape.fields(), DEFORMATION: identity}), bound


@inline
def _get_stress(block: Pointer, lane: int) -> Sym:
    return get3(block, STRESS, lane), get3(block, STRESS + 3, lane)


@inline
def _put_stress(block: Pointer, lane: int, before: Sym, stress: Sym, strain: Sym, volume: float) -> None:
    put3(block, STRESS, lane, stress[0])
    put3(block, STRESS + 3, lane, stress[1])
    both = add(before[0], stress[0]), add(before[1], stress[1])
    accumulate(block, WORK, lane, HALF * volume * contract(both, strain))


@kernel
def concrete_forces(group: Group, material: concrete.Concrete, increment: Floats, force: Floats) -> None:
    scratch = new_scratch()
    for index in range(len(group.state)):
        block = pointer(group.state, index)
        gather(increment, group, index, 8, scratch)
        # Three passes keep each loop within the registers; the strain waits in the scratch between them.
        for lane in range(LANES):
            gradient, hourglass = hexahedron.increments(block, scratch, lane)
            strain = symmetric_part(gradient)
            put3(scratch, 0, lane, strain[0])
            put3(scratch, 3, lane, strain[1])
            intact = get(block, INTACT, lane)
            square, work = hexahedron.bend_elastically(block, lane, hourglass, material.young_mpa, intact)
            put(scratch, 6, lane, square)
            put(scratch, 7, lane, work)
        for lane in range(LANES):
            before = _get_stress(block, lane)
            strain = (get3(scratch, 0, lane), get3(scratch, 3, lane))
            history = concrete.History(
                get(block, CRACK, lane),
                get(block, CRUSHING, lane),
                get(block, COHESION, lane),
                get(block, INTACT, lane),
            )
            stress, relaxed, history = concrete.update(
                material,
                before,
                strain,
                get(scratch, 6, lane),
                get3(block, SIZE, lane),
                get(block, BAND, lane),
                history,
            )
            put3(block, CRACK, lane, (history.crack_mm, history.crushing, history.cohesion_mpa))
            put(block, INTACT, lane, history.intact)
            put(scratch, 6, lane, relaxed)
            accumulate(block, HOURGLASS_WORK, lane, relaxed * get(scratch, 7, lane))
            _put_stress(block, lane, before, stress, strain, history.intact * get(block, VOLUME, lane))
        for lane in range(LANES):
            intact = get(block, INTACT, lane)
            stress_volume = as_matrix(_get_stress(block, lane), intact * get(block, VOLUME, lane))
            hexahedron.put_forces(block, scratch, lane, stress_volume, get(scratch, 6, lane), intact)
        scatter(force, group, index, 8, scratch)


@inline
def _inverse_transpose(m: Mat) -> Mat:
    first = cross(m[1], m[2])
    factor = ONE / max(dot(m[0], first), f32(0.1))
    return scale(first, factor), scale(cross(m[2], m[0]), factor), scale(cross(m[0], m[1]), factor)


@inline
def _moved(m: Mat, change: Mat, share: float) -> Mat:
    return (
        add_scaled(m[0], change[0], share),
        add_scaled(m[1], change[1], share),
        add_scaled(m[2], change[2], share),
    )


@inline
def _spun(stress: Sym, velocity_gradient: Mat) -> Sym:
    """The stress turned with the material, by the Jaumann rate."""
    other = transpose(velocity_gradient)
    twice_spin = (
        sub(velocity_gradient[0], other[0]),
        sub(velocity_gradient[1], other[1]),
        sub(velocity_gradient[2], other[2]),
    )
    change = symmetric_part(product(twice_spin, as_matrix(stress, ONE)))
    return add(stress[0], change[0]), add(stress[1], change[1])


@kernel
def steel_forces(group: Group, material: steel.Steel, increment: Floats, force: Floats) -> None:
    scratch = new_scratch()
    for index in range(len(group.state)):
        block = pointer(group.state, index)
        gather(increment, group, index, 8, scratch)
        for lane in range(LANES):
            gradient, hourglass = hexahedron.increments(block, scratch, lane)
            intact = steel.intact_share(get(block, STRETCH, lane), material.fracture_mm)
            square, work = hexahedron.bend_elastically(block, lane, hourglass, _STEEL_YOUNG_MPA, intact)
            put(scratch, 9, lane, square)
            put(scratch, 10, lane, work)
            # A broken element is frozen, as its shape no longer means anything.
            alive = ONE if intact > ZERO else ZERO
            put3(scratch, 0, lane, scale(gradient[0], alive))
            put3(scratch, 3, lane, scale(gradient[1], alive))
            put3(scratch, 6, lane, scale(gradient[2], alive))
        for lane in range(LANES):
            gradient = get3(scratch, 0, lane), get3(scratch, 3, lane), get3(scratch, 6, lane)
            deformation = (
                get3(block, DEFORMATION, lane),
                get3(block, DEFORMATION + 3, lane),
                get3(block, DEFORMATION + 6, lane),
            )
            spatial = product(gradient, transpose(_inverse_transpose(_moved(deformation, gradient, HALF))))
            deformation = _moved(deformation, gradient, ONE)
            put3(block, DEFORMATION, lane, deformation[0])
            put3(block, DEFORMATION + 3, lane, deformation[1])
            put3(block, DEFORMATION + 6, lane, deformation[2])
            before = _spun(_get_stress(block, lane), spatial)
            strain = symmetric_part(spatial)
            stress, relaxed, flow, damaging = steel.update(
                material, before, strain, get(scratch, 9, lane), get(block, PLASTIC_STRAIN, lane)
            )
            accumulate(block, PLASTIC_STRAIN, lane, flow)
            accumulate(block, STRETCH, lane, damaging * get(block, SIZE + 2, lane))
            put(scratch, 9, lane, relaxed)
            accumulate(block, HOURGLASS_WORK, lane, relaxed * get(scratch, 10, lane))
            intact = steel.intact_share(get(block, STRETCH, lane), material.fracture_mm)
            _put_stress(block, lane, before, stress, strain, intact * get(block, VOLUME, lane))
        for lane in range(LANES):
            intact = steel.intact_share(get(block, STRETCH, lane), material.fracture_mm)
            deformation = (
                get3(block, DEFORMATION, lane),
                get3(block, DEFORMATION + 3, lane),
                get3(block, DEFORMATION + 6, lane),
            )
            kirchhoff = as_matrix(_get_stress(block, lane), intact * get(block, VOLUME, lane))
            piola = product(kirchhoff, _inverse_transpose(deformation))
            hexahedron.put_forces(block, scratch, lane, piola, get(scratch, 9, lane), intact)
        scatter(force, group, index, 8, scratch)
