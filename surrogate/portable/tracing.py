"""Turning formulas that were written for NumPy arrays into ONNX nodes, by running them on ``Traced`` values."""

from collections.abc import Callable
from typing import TypeAlias, cast

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin
from numpy.typing import ArrayLike, DTypeLike
from onnx import GraphProto, NodeProto, TensorProto, helper, numpy_helper

from surrogate.inputs.design import Values

BOOL, DOUBLE, FLOAT, INT64, STRING = (
    TensorProto.BOOL,
    TensorProto.DOUBLE,
    TensorProto.FLOAT,
    TensorProto.INT64,
    TensorProto.STRING,
)
OPSET = 19  # the first that compares strings

Operand: TypeAlias = "Traced | float | str"


class Graph:
    """The nodes and constants written so far. What is asked for twice is written once."""

    def __init__(self) -> None:
        self.nodes: list[NodeProto] = []
        self.constants: list[TensorProto] = []
        self._names: dict[str | bytes, str] = {}

    def constant(self, value: ArrayLike, kind: int) -> "Traced":
        tensor = numpy_helper.from_array(np.array(value, dtype=helper.tensor_dtype_to_np_dtype(kind)))
        key = tensor.SerializeToString()
        if key not in self._names:
            tensor.name = self._names[key] = f"constant_{len(self._names)}"
            self.constants.append(tensor)
        return Traced(self, self._names[key], kind)

    def node(self, operator: str, kind: int, *inputs: "Traced", **attributes: int | GraphProto) -> "Traced":
        """The result of ONNX's ``operator``, whose elements are of type ``kind``."""
        names = [value.name for value in inputs]
        key = repr((operator, names, attributes))
        if key not in self._names:
            self._names[key] = f"{operator}_{len(self._names)}"
            self.nodes.append(helper.make_node(operator, names, [self._names[key]], **attributes))
        return Traced(self, self._names[key], kind)

    def cast(self, value: Operand, kind: int) -> "Traced":
        if not isinstance(value, Traced):
            return self.constant(value, kind)
        return value if value.kind == kind else self.node("Cast", kind, value, to=kind)


class Traced(NDArrayOperatorsMixin):
    """Stands for an array with an entry for each connection. Arithmetic is in double precision, as Python's is."""

    def __init__(self, graph: Graph, name: str, kind: int) -> None:
        self.graph = graph
        self.name = name
        self.kind = kind

    def __bool__(self) -> bool:
        raise TypeError("a formula that branches on a connection's values cannot be exported: use `where`")

    def any(self) -> bool:
        """Always true: formulas skip work that no row needs, but an exported graph must be ready for every row."""
        return True

    def take(self, place: "int | Traced", axis: int = 0) -> "Traced":
        return self.graph.node("Gather", self.kind, self, self.graph.cast(place, INT64), axis=axis)

    def with_axis(self, axis: int) -> "Traced":
        return self.graph.node("Unsqueeze", self.kind, self, self.graph.constant([axis], INT64))

    def spread_like(self, other: "Traced") -> "Traced":
        return self.graph.node("Expand", self.kind, self, self.graph.node("Shape", INT64, other))

    def __array_ufunc__(
        self, ufunc: np.ufunc, method: str, *operands: Operand, out: "tuple[Traced] | None" = None
    ) -> "Traced":
        if method != "__call__":
            return NotImplemented
        if ufunc in _COMPOSED:
            result = _COMPOSED[ufunc](*operands)
        elif ufunc in _OPERATORS:
            operator, takes, gives = _OPERATORS[ufunc]
            takes = STRING if self.kind == STRING else takes
            result = self.graph.node(operator, gives, *(self.graph.cast(value, takes) for value in operands))
        else:
            return NotImplemented
        if out is None:
            return result
        out[0].name = self.graph.cast(result, out[0].kind).name  # x *= 2 changes x for all who hold it
        return out[0]

    def __array_function__(
        self, function: Callable[..., object], types: object, args: tuple, kwargs: dict[str, object]
    ) -> object:
        if function not in _FUNCTIONS:
            return NotImplemented
        return _FUNCTIONS[function](self.graph, *args, **kwargs)


def as_array(value: Traced) -> np.ndarray:
    """``value`` itself, typed as the array that it stands for, to pass to a formula."""
    return cast(np.ndarray, value)


def as_traced(result: Values) -> Traced:
    """``result`` itself, typed as what a formula really returns when its inputs are traced."""
    return cast(Traced, result)


def _floor(value: Traced) -> Traced:
    # Older runtimes have no Floor for doubles.
    whole = value - value.graph.node("Mod", DOUBLE, value, value.graph.constant(1, DOUBLE), fmod=1)
    return whole - (whole > value)


def _where(graph: Graph, condition: Traced | bool, yes: Operand, no: Operand) -> Traced:
    if not isinstance(condition, Traced):
        return graph.cast(yes if condition else no, DOUBLE)
    return graph.node("Where", DOUBLE, condition, graph.cast(yes, DOUBLE), graph.cast(no, DOUBLE))


def _zeros_like(graph: Graph, like: Traced, dtype: DTypeLike = float) -> Traced:
    return graph.constant(0, helper.np_dtype_to_tensor_dtype(np.dtype(dtype))).spread_like(like)


# ONNX's operator, the type that it takes, and the type that it gives.
_OPERATORS: dict[np.ufunc, tuple[str, int, int]] = {
    np.add: ("Add", DOUBLE, DOUBLE),
    np.subtract: ("Sub", DOUBLE, DOUBLE),
    np.multiply: ("Mul", DOUBLE, DOUBLE),
    np.divide: ("Div", DOUBLE, DOUBLE),
    np.power: ("Pow", DOUBLE, DOUBLE),
    np.negative: ("Neg", DOUBLE, DOUBLE),
    np.absolute: ("Abs", DOUBLE, DOUBLE),
    np.sqrt: ("Sqrt", DOUBLE, DOUBLE),
    np.exp: ("Exp", DOUBLE, DOUBLE),
    np.log: ("Log", DOUBLE, DOUBLE),
    np.minimum: ("Min", DOUBLE, DOUBLE),
    np.maximum: ("Max", DOUBLE, DOUBLE),
    np.equal: ("Equal", DOUBLE, BOOL),
    np.less: ("Less", DOUBLE, BOOL),
    np.less_equal: ("LessOrEqual", DOUBLE, BOOL),
    np.greater: ("Greater", DOUBLE, BOOL),
    np.greater_equal: ("GreaterOrEqual", DOUBLE, BOOL),
    np.isnan: ("IsNaN", DOUBLE, BOOL),
    np.bitwise_and: ("And", BOOL, BOOL),
    np.bitwise_or: ("Or", BOOL, BOOL),
    np.invert: ("Not", BOOL, BOOL),
    np.logical_not: ("Not", BOOL, BOOL),
}
_COMPOSED: dict[np.ufunc, Callable[..., Traced]] = {
    np.not_equal: lambda a, b: np.logical_not(a == b),
    np.floor: _floor,
    np.floor_divide: lambda a, b: _floor(a / b),
    np.remainder: lambda a, b: a - b * _floor(a / b),
}
_FUNCTIONS: dict[Callable[..., object], Callable[..., object]] = {
    np.where: _where,
    np.zeros_like: _zeros_like,
    np.clip: lambda _, value, low, high: np.minimum(np.maximum(value, low), high),
    np.any: lambda _, value: value.any(),
}
