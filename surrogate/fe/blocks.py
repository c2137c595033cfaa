"""The elements' state, stored in blocks of 32 elements ("lanes") so that the processor can update many at once.

Every kernel gathers the nodal increments of a block, runs one branch-free loop over its lanes, and
scatters the forces. Fields sit at constant offsets from a raw pointer, which lets LLVM vectorise that loop.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, Protocol, TypeVar

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.typing import Context, Signature
from numba.extending import intrinsic
from numpy.typing import ArrayLike, NDArray

from surrogate.fe.jit import inline
from surrogate.fe.vectors import Vec

LANES = 32
NODE_STRIDE = 4  # x, y, z and padding: a node is one 128-bit load
IDLE_NODE = 0  # never moves; the spare lanes of the last block point at it
_SCRATCH_FLOATS = 8 * 3 * LANES
_WIDTH = 16  # floats in the widest vector; LLVM splits it for a narrower processor
_LINE_BYTES = 64

Scalar = TypeVar("Scalar", bound=np.generic)
Floats = NDArray[np.float32]
# What a numba intrinsic returns: its signature, and the function that emits its LLVM code.
_Intrinsic = tuple[
    Signature, Callable[[BaseContext, ir.IRBuilder, Signature, Sequence[ir.Value]], ir.Value | None]
]


class Pointer(Protocol):
    """A raw pointer to floats. It exists only inside compiled code."""

    def __getitem__(self, offset: int, /) -> float: ...

    def __setitem__(self, offset: int, value: float, /) -> None: ...


class Group(NamedTuple):
    """Elements of one kind."""

    nodes: NDArray[np.uint32]  # (block, node of the element, lane)
    state: Floats  # (block, field, lane)
    size: int

    def read(self, field: int, width: int = 1) -> NDArray[np.float64]:
        """A field of every element, as (element,) or (element, width)."""
        if width == 1:
            return self.state[:, field].astype(float).ravel()[: self.size]
        return (
            self.state[:, field : field + width]
            .transpose(0, 2, 1)
            .reshape(-1, width)[: self.size]
            .astype(float)
        )

    def total_work(self, field: int) -> float:
        # Without the copy that ``read`` makes. Spare lanes never move, so they add nothing to a work.
        return float(self.state[:, field].sum(dtype=float))

    def connectivity(self) -> NDArray[np.intp]:
        return self.nodes.transpose(0, 2, 1).reshape(-1, self.nodes.shape[1])[: self.size].astype(np.intp)


def aligned(values: NDArray[Scalar]) -> NDArray[Scalar]:
    """A copy that starts on a cache line, so that no full-width load straddles two."""
    room = np.empty(values.nbytes + _LINE_BYTES, dtype=np.uint8)
    start = -room.ctypes.data % _LINE_BYTES
    copy = room[start : start + values.nbytes].view(values.dtype).reshape(values.shape)
    copy[...] = values
    return copy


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
        aligned(all_nodes.reshape(blocks, LANES, corners).transpose(0, 2, 1)),
        aligned(state.reshape(blocks, LANES, field_count).transpose(0, 2, 1)),
        size,
    )


@intrinsic
def pointer(_typing: Context, array: types.Array, row: types.Integer) -> _Intrinsic:
    """The address of ``array[row]``."""

    def emit(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, args: Sequence[ir.Value]
    ) -> ir.Value:
        view = context.make_array(signature.args[0])(context, builder, args[0])
        index = context.cast(builder, args[1], signature.args[1], types.intp)
        row_items = builder.sdiv(builder.extract_value(view.strides, 0), view.itemsize)
        return builder.gep(view.data, [builder.mul(index, row_items)])

    return types.CPointer(array.dtype)(array, row), emit


@intrinsic
def new_scratch(_typing: Context) -> _Intrinsic:
    """Room on the stack for a block's nodal vectors. There it provably aliases no state."""

    def emit(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, args: Sequence[ir.Value]
    ) -> ir.Value:
        room = cgutils.alloca_once(builder, ir.FloatType(), size=_SCRATCH_FLOATS)
        room.align = _LINE_BYTES
        return room

    return types.CPointer(types.float32)(), emit


def _vector_at(builder: ir.IRBuilder, base: ir.Value, offset: ir.Value, width: int) -> ir.Value:
    return builder.bitcast(builder.gep(base, [offset]), ir.VectorType(ir.FloatType(), width).as_pointer())


def _shuffle(builder: ir.IRBuilder, first: ir.Value, second: ir.Value, picks: Sequence[int]) -> ir.Value:
    mask = ir.Constant(ir.VectorType(ir.IntType(32), len(picks)), list(picks))
    return builder.shuffle_vector(first, second, mask)


def _joined(builder: ir.IRBuilder, quads: list[ir.Value]) -> ir.Value:
    """Four vectors of four floats, end to end."""
    halves = [_shuffle(builder, quads[i], quads[i + 1], range(8)) for i in (0, 2)]
    return _shuffle(builder, halves[0], halves[1], range(_WIDTH))


def _transposed(builder: ir.IRBuilder, rows: list[ir.Value]) -> list[ir.Value]:
    """Four 4 x 4 transposes side by side. No float leaves its 128 bits, which every processor does fast."""

    def in_each_quad(first: ir.Value, second: ir.Value, picks: list[int]) -> ir.Value:
        places = [pick if pick < 4 else pick - 4 + _WIDTH for pick in picks]
        return _shuffle(builder, first, second, [quad + p for quad in range(0, _WIDTH, 4) for p in places])

    halves = [[in_each_quad(rows[i], rows[i + 1], p) for i in (0, 2)] for p in ([0, 4, 1, 5], [2, 6, 3, 7])]
    return [in_each_quad(a, b, picks) for a, b in halves for picks in ([0, 1, 4, 5], [2, 3, 6, 7])]


def _addresses(builder: ir.IRBuilder, args: Sequence[ir.Value]) -> tuple[list[ir.Value], list[ir.Value]]:
    """Where one corner of sixteen lanes lies: each lane's node, and each axis in the scratch."""
    nodal, nodes, scratch, corner, lane = args
    word = corner.type
    first = builder.add(builder.mul(corner, word(LANES)), lane)
    at_nodes = []
    for i in range(_WIDTH):
        node = builder.zext(builder.load(builder.gep(nodes, [builder.add(first, word(i))])), word)
        at_nodes.append(_vector_at(builder, nodal, builder.mul(node, word(NODE_STRIDE)), NODE_STRIDE))
    slot = builder.add(builder.mul(corner, word(3 * LANES)), lane)
    offsets = [builder.add(slot, word(axis * LANES)) for axis in range(3)]
    return at_nodes, [_vector_at(builder, scratch, offset, _WIDTH) for offset in offsets]


# Moving whole nodes and transposing them takes a third of the memory operations of scalar copies.
@intrinsic
def _gather_lanes(
    _typing: Context,
    nodal: types.CPointer,
    nodes: types.CPointer,
    scratch: types.CPointer,
    corner: types.Integer,
    lane: types.Integer,
) -> _Intrinsic:
    def emit(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, args: Sequence[ir.Value]
    ) -> None:
        at_nodes, at_scratch = _addresses(builder, args)
        by_node = [builder.load(address, align=4) for address in at_nodes]
        by_axis = _transposed(builder, [_joined(builder, by_node[row::4]) for row in range(4)])
        for values, address in zip(by_axis, at_scratch, strict=False):
            builder.store(values, address, align=4)

    return types.void(nodal, nodes, scratch, types.intp, types.intp), emit


@intrinsic
def _scatter_lanes(
    _typing: Context,
    nodal: types.CPointer,
    nodes: types.CPointer,
    scratch: types.CPointer,
    corner: types.Integer,
    lane: types.Integer,
) -> _Intrinsic:
    def emit(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, args: Sequence[ir.Value]
    ) -> None:
        at_nodes, at_scratch = _addresses(builder, args)
        by_axis = [builder.load(address, align=4) for address in at_scratch]
        rows = _transposed(builder, [*by_axis, ir.Constant(by_axis[0].type, None)])
        for i, address in enumerate(at_nodes):
            quad, row = divmod(i, 4)
            values = _shuffle(builder, rows[row], rows[row], range(4 * quad, 4 * quad + 4))
            builder.store(builder.fadd(builder.load(address, align=4), values), address, align=4)

    return types.void(nodal, nodes, scratch, types.intp, types.intp), emit


@inline
def gather(nodal: Floats, group: Group, block: int, corners: int, scratch: Pointer) -> None:
    values = pointer(nodal, 0)
    nodes = pointer(group.nodes, block)
    for corner in range(corners):
        for part in range(LANES // _WIDTH):
            _gather_lanes(values, nodes, scratch, corner, _WIDTH * part)


@inline
def scatter(nodal: Floats, group: Group, block: int, corners: int, scratch: Pointer) -> None:
    values = pointer(nodal, 0)
    nodes = pointer(group.nodes, block)
    for corner in range(corners):
        for part in range(LANES // _WIDTH):
            _scatter_lanes(values, nodes, scratch, corner, _WIDTH * part)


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
