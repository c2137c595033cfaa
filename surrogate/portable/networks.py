"""A model folder's own graphs, spliced into the exported one. ``model/sessions.py`` runs the same in Python."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import onnx
from onnx import compose, helper, version_converter

from surrogate.model.model_folder import GRAPHS
from surrogate.model.prediction import FAILURE_CHANCES, Estimate
from surrogate.portable.tracing import OPSET, Graph, Traced

CURVE_COLUMNS = ("slip_mm", "load_kn", "load_lo_kn", "load_hi_kn")
_RESISTANCE, _SLIPS, _CURVE = GRAPHS
# The rows of each format's table of estimates. Format 1 has them as columns, and Q_m in a graph of its own.
_ROWS = {
    1: ("s_m_mm", "s_u_mm", "s_u90_mm", "service_mm", "last_share", "s_m_sd", "prob_ductile", "failure"),
    2: (*Estimate._fields[:9], "last_share", "prob_ductile", "failure"),
    3: Estimate._fields,
}


class Answer(NamedTuple):
    estimate: Estimate  # NaN, as a plain float, for what the format lacks
    curve: dict[str, Traced]  # each as (connection, point)


def answer(
    graph: Graph, format_version: int, files: Mapping[str, bytes], feed: Mapping[str, Traced]
) -> Answer:
    """Splice a model's graphs into the exported one, and return their estimate and curve.

    ``feed`` holds ``features``, ``distance``, ``laboratory`` and ``multiplier``.
    """
    if format_version == 1:
        return _of_format_1(graph, files, feed)
    table = _splice(graph, files, _SLIPS, feed)["estimate"]
    found = {name: table.take(place) for place, name in enumerate(_ROWS[format_version])}
    curve = _splice(graph, files, _CURVE, feed)
    return Answer(_estimate(found), {name: curve[name] for name in CURVE_COLUMNS})


def _estimate(found: Mapping[str, Traced]) -> Estimate:
    fields = dict.fromkeys(("reduction", *FAILURE_CHANCES), math.nan) | dict(found)
    return Estimate._make(fields[name] for name in Estimate._fields)


def _of_format_1(graph: Graph, files: Mapping[str, bytes], feed: Mapping[str, Traced]) -> Answer:
    log_q, q_sd = _splice(graph, files, _RESISTANCE, feed).values()
    table, shape = _splice(graph, files, _SLIPS, feed).values()
    found = {name: table.take(place, axis=1) for place, name in enumerate(_ROWS[1])}
    fall_sd = shape.take(-1, axis=1)
    found["s_u90_sd"] = fall_sd + found["s_m_mm"] / found["s_u90_mm"] * (found["s_m_sd"] - fall_sd)
    slip_mm, *shares = _splice(graph, files, _CURVE, {**feed, "shape": shape}).values()
    loads_kn = [
        share * np.exp(log_q + side * feed["multiplier"] * q_sd).with_axis(1)
        for share, side in zip(shares, (0, -1, 1), strict=True)
    ]
    curve = dict(zip(CURVE_COLUMNS, (slip_mm, *loads_kn), strict=True))
    return Answer(_estimate(found | {"log_q": log_q, "q_sd": q_sd}), curve)


def _splice(
    graph: Graph, files: Mapping[str, bytes], file: str, feed: Mapping[str, Traced]
) -> dict[str, Traced]:
    """Copy one graph in, fed from ``feed``. Gives its outputs by name."""
    prefix = file.removesuffix("onnx")
    model = version_converter.convert_version(onnx.load_from_string(files[file]), OPSET)
    part = compose.add_prefix_graph(model.graph, prefix)
    for wanted in part.input:
        source = graph.cast(feed[wanted.name.removeprefix(prefix)], wanted.type.tensor_type.elem_type)
        graph.nodes.append(helper.make_node("Identity", [source.name], [wanted.name]))
    graph.nodes += part.node
    graph.constants += part.initializer
    return {
        given.name.removeprefix(prefix): Traced(graph, given.name, given.type.tensor_type.elem_type)
        for given in part.output
    }
