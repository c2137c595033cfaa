"""Element state in blocks of lanes, field by field, and its traffic with the nodes.

Every kernel gathers the nodal increments of a block, runs one branch-free loop over its lanes, and
scatters the forces. Fields sit at constant offsets from a raw pointer, which lets LLVM vectorise that loop.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import ArrayLike, NDArray

from surrogate.fe.jit import inline
from surrogate.fe.vectors import Vec

LANES = 32
NODE_STRIDE = 4  # x, y, z and padding: a node is one 128-bit load
IDLE_NODE = 0  # never moves; the spare lanes of the last block point at it
_SCRATCH_FLOATS = 8 * 3 * LANES

Pointer = Any
Floats = NDArray[np.float32]


class Group(NamedTuple):
    """Elements of one kind."""

    nodes: NDArray[np.uint32]  # (block, node of the element, lane)
    state: Floats  # (block, field, lane)
    size: int

    def read(self, field: int, width: int = 1) -> NDArray[np.float64]:
        """A field of every element, as (element,) or (element, width)."""
        values = self.state[:, field : field + width].transpose(0, 2, 1).reshape(-1, width)[: self.size]
        return values.astype(float)[:, 0] if width == 1 else values.astype(float)

    def connectivity(self) -> NDArray[np.intp]:
        return self.nodes.transpose(0, 2, 1).reshape(-1, self.nodes.shape[1])[: self.size].astype(np.intp)


def pack(nodes: NDArray[np.intp], field_count: int, fields: Mapping[int, ArrayLike]) -> Group:
    """Lay elements out in blocks. ``fields`` maps a first field to values of shape (), (n,) or (n, ...)."""
    size, corners = nodes.shape
    blocks = -(-size // LANES)
    all_nodes = np.full((blocks * LANES, corners), IDLE_NODE, dtype=np.uint32)
    all_nodes[:size] = nodes
    state = np.zeros((blocks * LANES, field_count), dtype=np.float32)
    if size:
        for first, values in fields.items():
            columns = np.reshape(values, (size if np.ndim(values) else 1, -1))
            state[:size, first : first + columns.shape[1]] = columns
        state[size:] = state[size - 1]
    return Group(
        np.ascontiguousarray(all_nodes.reshape(blocks, LANES, corners).transpose(0, 2, 1)),
        np.ascontiguousarray(state.reshape(blocks, LANES, field_count).transpose(0, 2, 1)),
        size,
    )


@intrinsic
def pointer(_typing: Any, array: Any, row: Any) -> Any:
    """The address of ``array[row]``."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        view = context.make_array(signature.args[0])(context, builder, args[0])
        index = context.cast(builder, args[1], signature.args[1], types.intp)
        row_items = builder.sdiv(builder.extract_value(view.strides, 0), view.itemsize)
        return builder.gep(view.data, [builder.mul(index, row_items)])

    return types.CPointer(array.dtype)(array, row), emit


@intrinsic
def new_scratch(_typing: Any) -> Any:
    """Room on the stack for a block's nodal vectors. There it provably aliases no state."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        room = cgutils.alloca_once(builder, ir.FloatType(), size=_SCRATCH_FLOATS)
        room.align = 32
        return room

    return types.CPointer(types.float32)(), emit


def _quad_at(builder: Any, base: Any, offset: Any) -> Any:
    return builder.bitcast(builder.gep(base, [offset]), ir.VectorType(ir.FloatType(), 4).as_pointer())


def _transpose_quads(builder: Any, rows: list[Any]) -> list[Any]:
    def shuffle(a: Any, b: Any, picks: list[int]) -> Any:
        return builder.shuffle_vector(a, b, ir.Constant(ir.VectorType(ir.IntType(32), 4), picks))

    halves = [[shuffle(rows[i], rows[i + 1], p) for i in (0, 2)] for p in ([0, 4, 1, 5], [2, 6, 3, 7])]
    return [shuffle(a, b, picks) for a, b in halves for picks in ([0, 1, 4, 5], [2, 3, 6, 7])]


def _four_lanes(builder: Any, args: Any) -> tuple[list[Any], list[Any]]:
    nodal, nodes, scratch, corner, lane = args
    word = corner.type
    first = builder.add(builder.mul(corner, word(LANES)), lane)
    indices = [builder.load(builder.gep(nodes, [builder.add(first, word(i))])) for i in range(4)]
    at_nodes = [
        _quad_at(builder, nodal, builder.mul(builder.zext(i, word), word(NODE_STRIDE))) for i in indices
    ]
    slot = builder.add(builder.mul(corner, word(3 * LANES)), lane)
    return at_nodes, [_quad_at(builder, scratch, builder.add(slot, word(axis * LANES))) for axis in range(3)]


# Moving four nodes as a 4 x 4 transpose takes a third of the memory operations of scalar copies.
@intrinsic
def _gather_four(_typing: Any, nodal: Any, nodes: Any, scratch: Any, corner: Any, lane: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        at_nodes, at_scratch = _four_lanes(builder, args)
        by_axis = _transpose_quads(builder, [builder.load(address, align=4) for address in at_nodes])
        for values, address in zip(by_axis, at_scratch, strict=False):
            builder.store(values, address, align=4)

    return types.void(nodal, nodes, scratch, types.intp, types.intp), emit


@intrinsic
def _scatter_four(_typing: Any, nodal: Any, nodes: Any, scratch: Any, corner: Any, lane: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        at_nodes, at_scratch = _four_lanes(builder, args)
        by_axis = [builder.load(address, align=4) for address in at_scratch]
        by_node = _transpose_quads(builder, [*by_axis, ir.Constant(by_axis[0].type, None)])
        for values, address in zip(by_node, at_nodes, strict=True):
            builder.store(builder.fadd(builder.load(address, align=4), values), address, align=4)

    return types.void(nodal, nodes, scratch, types.intp, types.intp), emit


@inline
def gather(nodal: Floats, group: Group, block: int, corners: int, scratch: Pointer) -> None:
    values, nodes = pointer(nodal, 0), pointer(group.nodes, block)
    for corner in range(corners):
        for quad in range(LANES // 4):
            _gather_four(values, nodes, scratch, corner, 4 * quad)


@inline
def scatter(nodal: Floats, group: Group, block: int, corners: int, scratch: Pointer) -> None:
    values, nodes = pointer(nodal, 0), pointer(group.nodes, block)
    for corner in range(corners):
        for quad in range(LANES // 4):
            _scatter_four(values, nodes, scratch, corner, 4 * quad)


@inline
def get(block: Pointer, field: int, lane: int) -> float:
    return block[field * LANES + lane]


@inline
def put(block: Pointer, field: int, lane: int, value: float) -> None:
    block[field * LANES + lane] = value


@inline
def accumulate(block: Pointer, field: int, lane: int, value: float) -> None:
    block[field * LANES + lane] += value


@inline
def get3(block: Pointer, field: int, lane: int) -> Vec:
    return get(block, field, lane), get(block, field + 1, lane), get(block, field + 2, lane)


@inline
def put3(block: Pointer, field: int, lane: int, value: Vec) -> None:
    put(block, field, lane, value[0])
    put(block, field + 1, lane, value[1])
    put(block, field + 2, lane, value[2])
