"""The file's inputs: one for each of a connection's, read and checked as a table's columns are."""

import math
from typing import NamedTuple

import numpy as np
from onnx import ValueInfoProto, helper

from surrogate.inputs.checks import faults, outside_limits
from surrogate.inputs.declaration import Input
from surrogate.inputs.defaults import complete
from surrogate.inputs.design import ARRAY_OPS, Design, Floats, Mask, Values
from surrogate.inputs.fields import INPUTS
from surrogate.portable.tracing import BOOL, DOUBLE, STRING, Graph, Traced, as_array, as_traced

Refusal = tuple[str, Mask]  # the input to blame, and the rows


class Reading(NamedTuple):
    design: Design  # meaningless in a row that is refused
    refusals: list[Refusal]  # in the order in which Python reports them


def declarations() -> list[ValueInfoProto]:
    """The graph's inputs.

    ONNX has two ways to leave one out. We use its optional type, because the JavaScript runtimes cannot set an
    input that has an initializer.
    """
    inputs = []
    for name, declared in INPUTS.items():
        # The length has no name, or a runtime would take all to be equally long, and one value may serve every row.
        column = helper.make_tensor_type_proto(_kind(declared), [None])
        kind = column if declared.required else helper.make_optional_type_proto(column)
        inputs.append(helper.make_value_info(name, kind, declared.description))
    return inputs


def read(graph: Graph) -> Reading:
    """Trace the defaults and the checks."""
    refusals: list[Refusal] = []
    given = {
        name: _numbers(as_array(_column(graph, declared)), declared, refusals)
        for name, declared in INPUTS.items()
    }
    every_row = as_traced(sum(given.values()))
    given = {name: as_array(as_traced(values).spread_like(every_row)) for name, values in given.items()}
    design = complete(given, ARRAY_OPS)
    refusals += [(name, broken) for broken, name, _ in faults(given, design, ARRAY_OPS)]
    return Reading(design, refusals)


def _kind(declared: Input) -> int:
    return STRING if declared.words else DOUBLE


def _column(graph: Graph, declared: Input) -> Traced:
    """The input as it was fed, or one empty value if it was left out."""
    kind = _kind(declared)
    fed = Traced(graph, declared.name, kind)
    if declared.required:
        return fed
    empty = graph.constant(["" if declared.words else math.nan], kind)
    branches = {}
    for branch, operator, source in (
        ("then_branch", "OptionalGetElement", fed),
        ("else_branch", "Identity", empty),
    ):
        name = f"{declared.name}_{branch}"
        result = helper.make_tensor_value_info(name, kind, [None])
        branches[branch] = helper.make_graph(
            [helper.make_node(operator, [source.name], [name])], name, [], [result]
        )
    return graph.node("If", kind, graph.node("OptionalHasElement", BOOL, fed), **branches)


def _numbers(column: Floats, declared: Input, refusals: list[Refusal]) -> Values:
    """Words by their codes, and NaN for an empty value."""
    name = declared.name
    if declared.words:
        codes: Values = math.nan
        for code, word in enumerate(declared.words):
            codes = np.where(column == word, code, codes)
        refusals.append((name, np.isnan(codes) & (column != "")))
        return codes
    if declared.required:
        refusals.append((name, np.isnan(column)))
    if declared.zero_is_empty:
        column = np.where(column == 0, math.nan, column)
    refusals.append((name, outside_limits(name, column)))
    return column
