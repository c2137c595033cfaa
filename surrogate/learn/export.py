"""Writing the graphs as ONNX, and checking that ONNX Runtime gives what torch does."""

import logging
import warnings
from typing import NamedTuple

import numpy as np
import onnx
import onnxruntime
import torch

from surrogate.inputs.design import Designs
from surrogate.learn.correction.corrector import Corrected
from surrogate.learn.emulator.networks import as_tensor
from surrogate.learn.graphs import CurveGraph, ResistanceGraph, SlipsGraph
from surrogate.learn.layers import layers_of
from surrogate.model.features import features
from surrogate.model.model_folder import GRAPHS, LAYERS

# Old enough for every ONNX Runtime that we allow.
_OPSET = 18
_IR_VERSION = 10


class Exported(NamedTuple):
    files: dict[str, bytes]
    worst_difference: float  # relative to the larger of the value and one


def export(model: Corrected, probes: Designs) -> Exported:
    """Convert the model to three ONNX graphs and to plain matrices, and compare each with torch on ``probes``."""
    x = as_tensor(features(probes))
    last_laboratory = torch.tensor([len(model.load) - 1])
    given = {"features": x, "distance": torch.linspace(0, 0.5, x.shape[1]), "laboratory": last_laboratory}
    graphs: tuple[tuple[torch.nn.Module, dict[str, torch.Tensor], list[str]], ...] = (
        (ResistanceGraph(model), given, ["log_q", "log_sd"]),
        (SlipsGraph(model), given, ["estimate"]),
        (
            CurveGraph(model),
            given | {"multiplier": torch.tensor([1.7])},
            ["slip_mm", "load_kn", "load_lo_kn", "load_hi_kn"],
        ),
    )
    files = {}
    differences = []
    for name, (graph, inputs, outputs) in zip(GRAPHS, graphs, strict=True):
        files[name] = _to_onnx(graph, inputs, outputs)
        session = onnxruntime.InferenceSession(files[name], providers=["CPUExecutionProvider"])
        results = session.run(None, {key: value.numpy() for key, value in inputs.items()})
        for result, expected in zip(results, graph(*inputs.values()), strict=True):
            differences.append(_difference(result, expected))
    layers = layers_of(model)
    files[LAYERS] = layers.to_bytes()
    rows = zip(x.T.numpy(), given["distance"].tolist(), strict=True)
    one_by_one = np.array([layers.estimate(*row, int(last_laboratory)) for row in rows])
    differences.append(_difference(one_by_one.T, *SlipsGraph(model)(*given.values())))
    return Exported(files, float(np.nan_to_num(np.max(differences), nan=1e9)))


def _difference(result: np.ndarray, expected: torch.Tensor) -> float:
    return np.max(abs(result - expected.numpy()) / np.maximum(abs(expected.numpy()), 1))


def _to_onnx(graph: torch.nn.Module, inputs: dict[str, torch.Tensor], outputs: list[str]) -> bytes:
    rows = torch.export.Dim("rows")
    row_axes = {"features": {1: rows}, "multiplier": None, "laboratory": None}
    logging.getLogger("torch.onnx").setLevel(logging.ERROR)  # it lists the optional libraries that it misses
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about torch's own insides; the parity gate judges the result
        program = torch.onnx.export(
            graph.eval(),
            tuple(inputs.values()),
            input_names=list(inputs),
            output_names=outputs,
            dynamic_shapes=[row_axes.get(name, {0: rows}) for name in inputs],
            opset_version=_OPSET,
            dynamo=True,
            verbose=False,
        )
    model = program.model_proto
    model.ir_version = _IR_VERSION
    _drop_notes(model.graph)
    _widen_scalars(model.graph)
    onnx.checker.check_model(model)
    return model.SerializeToString()


def _widen_scalars(graph: onnx.GraphProto) -> None:
    """Give each constant in arithmetic the shape (1, 1). ONNX Runtime applies a plain scalar to a column row by row."""
    scalars = {constant.name: constant for constant in graph.initializer if not constant.dims}
    widened = {}
    for node in graph.node:
        for place, name in enumerate(node.input):
            if name in scalars and node.op_type in ("Add", "Sub", "Mul", "Div", "Min"):
                node.input[place] = f"{name}_widened"
                value = onnx.numpy_helper.to_array(scalars[name]).reshape(1, 1)
                widened[name] = onnx.numpy_helper.from_array(value, node.input[place])
    used = {name for node in graph.node for name in node.input}
    constants = [*(constant for constant in graph.initializer if constant.name in used), *widened.values()]
    for field in ("initializer", "value_info"):
        graph.ClearField(field)
    graph.initializer.extend(constants)


def _drop_notes(graph: onnx.GraphProto) -> None:
    """The exporter's notes hold stack traces, with the paths of the machine that trained the model."""
    for part in (graph, *graph.node, *graph.input, *graph.output, *graph.value_info, *graph.initializer):
        part.ClearField("metadata_props")
        part.ClearField("doc_string")
