"""The whole exported graph: inputs, defaults, checks, features, the model's networks, and results."""

import json
import math
from typing import cast

import numpy as np
import onnx
from numpy.typing import NDArray
from onnx import ValueInfoProto, helper

from surrogate.curves import FAILURE_MODES
from surrogate.inputs.design import Mask, Values
from surrogate.inputs.fields import INPUTS
from surrogate.model import domain, unknowns
from surrogate.model.features import feature
from surrogate.model.prediction import CURVE_POINTS, interval_columns
from surrogate.model.predictor import Predictor
from surrogate.model.scope import Scope
from surrogate.portable import inputs, networks
from surrogate.portable.tracing import DOUBLE, INT64, OPSET, STRING, Graph, Traced, as_array, as_traced

_IR_VERSION = 9
_UNITS = {"_kn_per_mm": "kN/mm", "_kn": "kN", "_mm": "mm"}
_ABOUT = (
    "Resistance and load-slip curve of a headed shear stud, from studslip. Units are mm, MPa and kN, and loads are "
    "per stud. They are medians of push-out tests, not design values. Each input has a value for each connection, "
    "or one for all; NaN or an empty word takes the default. Check `valid` and `in_domain`."
)


def onnx_file(predictor: Predictor, level: float = 0.9, laboratory: str | None = None) -> bytes:
    """The content of an ONNX file that answers as ``predictor`` does at this ``level`` and ``laboratory``."""
    graph = Graph()
    results = _results(graph, predictor, level, laboratory)
    outputs = [_output(graph, name, values) for name, values in results.items()]
    model = helper.make_model(
        helper.make_graph(graph.nodes, "studslip", inputs.declarations(), outputs, _used_constants(graph)),
        opset_imports=[helper.make_opsetid("", OPSET)],
        ir_version=_IR_VERSION,
        producer_name="studslip",
        doc_string=_ABOUT,
    )
    helper.set_model_props(model, _metadata(predictor, level, laboratory, list(results)))
    onnx.checker.check_model(model)
    return model.SerializeToString()


def _results(graph: Graph, predictor: Predictor, level: float, laboratory: str | None) -> dict[str, Traced]:
    manifest = predictor._manifest
    asked = predictor._question(level, laboratory)
    c, refusals = inputs.read(graph)
    blamed = _first_to_blame([*refusals, *Scope(manifest.inputs).unusable(c)])
    valid = as_array(blamed) == 0
    excess = domain.excess(c, manifest.training_domain)
    # A network may use a feature as an index, so a refused row gets zeros rather than NaN.
    table = [_only(valid, feature(c, name), 0) for name in manifest.features]
    unknowns.narrow(cast(NDArray[np.float32], table), manifest.features, asked.unknowns)
    feed = {
        "features": graph.node("Concat", DOUBLE, *(row.with_axis(0) for row in table), axis=0),
        "distance": _only(valid, excess.distance, 0),
        "laboratory": graph.constant([asked.laboratory], INT64),
        "multiplier": graph.constant([asked.multiplier], DOUBLE),
    }
    estimate, curve = networks.answer(graph, manifest.format_version, predictor._files, feed)
    columns = interval_columns(estimate, asked.multiplier, asked.multiplier_at_90)
    return {
        **{name: _only(valid, values) for name, values in columns.items()},
        "pred_failure": graph.constant(["", *FAILURE_MODES], STRING).take(
            _only(valid, estimate.failure + 1, 0)
        ),
        **{
            name: _only(as_array(as_traced(valid).with_axis(1)), as_array(values))
            for name, values in curve.items()
        },
        "in_domain": as_traced(valid & ~excess.outside),
        "valid": as_traced(valid),
        "invalid_input": graph.constant(["", *INPUTS], STRING).take(blamed),
    }


def _only(rows: Mask, values: Values, otherwise: float = math.nan) -> Traced:
    return as_traced(np.where(rows, values, otherwise))


def _first_to_blame(refusals: list[inputs.Refusal]) -> Traced:
    """The place in ``INPUTS``, from 1, of the input that each row is first refused for; 0 for a sound row."""
    blamed: Values = 0
    for name, rows in reversed(refusals):
        blamed = np.where(rows, 1 + list(INPUTS).index(name), blamed)
    return as_traced(blamed)


def _output(graph: Graph, name: str, values: Traced) -> ValueInfoProto:
    graph.nodes.append(helper.make_node("Identity", [values.name], [name]))
    shape = ["rows", CURVE_POINTS] if name in networks.CURVE_COLUMNS else ["rows"]
    return helper.make_tensor_value_info(name, values.kind, shape)


def _used_constants(graph: Graph) -> list[onnx.TensorProto]:
    """The constants that some node reads. ONNX Runtime would warn of any other."""
    branches = [node for outer in graph.nodes for attribute in outer.attribute for node in attribute.g.node]
    read = {name for node in (*graph.nodes, *branches) for name in node.input}
    return [constant for constant in graph.constants if constant.name in read]


def _metadata(
    predictor: Predictor, level: float, laboratory: str | None, outputs: list[str]
) -> dict[str, str]:
    described = {
        name: {"meaning": declared.help, "unit": declared.unit, "when_empty": declared.default_text}
        | ({"words": list(declared.words)} if declared.words else {"limits": declared.limits})
        for name, declared in INPUTS.items()
    }
    units = {name: next((unit for end, unit in _UNITS.items() if name.endswith(end)), "") for name in outputs}
    return {
        "model_version": predictor.version,
        "level": f"{level:g}",
        "laboratory": laboratory or "",
        "inputs": json.dumps(described),
        "outputs": json.dumps({name: {"unit": unit} for name, unit in units.items()}),
        "training_domain": json.dumps(predictor._manifest.training_domain),
    }
