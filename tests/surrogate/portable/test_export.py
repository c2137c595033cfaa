"""The exported file answers, and refuses, as Python does."""

import json
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

import numpy as np
import onnxruntime
import pandas as pd
import pytest
from typer.testing import CliRunner

import studslip
from pipelines.cli.app import app
from surrogate import InputError, Predictor
from surrogate.inputs import batch
from surrogate.inputs.fields import CHOICES, INPUTS, LIMITS
from surrogate.inputs.sampling import sample_connections
from surrogate.model.prediction import CURVE_POINTS
from surrogate.portable.graph import onnx_file
from surrogate.portable.tracing import DOUBLE, Graph, Traced

ROOT = Path(__file__).parents[3]
FORMATS = ROOT / "tests" / "fixtures" / "formats"
CURVE = ("slip_mm", "load_kn", "load_lo_kn", "load_hi_kn")
STUD = {"d_mm": [19.0], "h_sc_mm": [100.0], "f_c_mpa": [30.0]}
WITHOUT_US = """
import json, sys
sys.modules.update(dict.fromkeys(("studslip", "surrogate", "pipelines", "onnx", "torch")))  # importing them fails
import onnxruntime
session = onnxruntime.InferenceSession(sys.argv[1])
answers = session.run(None, json.load(sys.stdin))
json.dump({output.name: values.tolist() for output, values in zip(session.get_outputs(), answers)}, sys.stdout)
"""


@cache
def connections():
    """From the whole domain, with inputs emptied at random, and some set to anything near their limits."""
    frame = sample_connections(2048, seed=3).reindex(columns=list(INPUTS)).astype(object)
    random = np.random.default_rng(3)
    for name, declared in INPUTS.items():
        frame.loc[random.random(len(frame)) < (0.005 if declared.required else 0.1), name] = None
        changed = random.random(len(frame)) < 0.025
        if name in CHOICES:
            values = [*CHOICES[name], "other"]
        else:
            low, high = LIMITS[name]
            values = [0, low, high, -np.inf, np.inf, *random.uniform(low, 1.1 * high, 20).round(2), *range(4)]
        frame.loc[changed, name] = random.choice(values, changed.sum()).tolist()
    return frame.astype(dict.fromkeys(LIMITS, float))


def feed(frame):
    return {
        name: (column.fillna("") if name in CHOICES else column).tolist() for name, column in frame.items()
    }


def answers(session, inputs):
    return dict(
        zip((output.name for output in session.get_outputs()), session.run(None, inputs), strict=True)
    )


def assert_as_python(found, frame, predictor, level=0.9, laboratory=None):
    design, problems = batch.check(frame)
    blamed = {}
    for problem in [*problems, *predictor.refusals(design)]:
        blamed.setdefault(problem.row - 1, problem.column)
    assert found["invalid_input"].tolist() == [blamed.get(row, "") for row in range(len(frame))]
    valid = found["valid"]
    assert list(np.flatnonzero(~valid)) == sorted(blamed)
    expected = predictor.predict(frame[valid], level, laboratory)
    assert 50 < len(expected) < len(frame) - 50
    assert 10 < expected.in_domain.sum() < len(expected) - 10
    curves = predictor.curve(frame[valid], level, laboratory)
    for name in found.keys() - {"valid", "invalid_input"}:
        if name in ("in_domain", "pred_failure"):
            assert found[name][valid].tolist() == expected[name].tolist()
            assert not found[name][~valid].any()
            continue
        wanted = curves[name].to_numpy().reshape(-1, CURVE_POINTS) if name in CURVE else expected[name]
        nothing = 1e-3 if name.startswith("load") else 1e-6  # a curve's tail falls to less than a newton
        np.testing.assert_allclose(found[name][valid], wanted, rtol=1e-3, atol=nothing, err_msg=name)
        assert np.isnan(found[name][~valid]).all()


@pytest.fixture(scope="module")
def session():
    return onnxruntime.InferenceSession(onnx_file(Predictor.load()))


def test_the_commands_file_agrees_with_python_in_a_process_without_our_packages(tmp_path):
    predictor = Predictor.load()
    laboratory = predictor.laboratories[1]
    file = tmp_path / "stud.onnx"
    options = ["export", "-o", str(file), "--level", "0.8", "--laboratory", laboratory]
    assert CliRunner().invoke(app, options, catch_exceptions=False).exit_code == 0
    result = subprocess.run(
        [sys.executable, "-I", "-c", WITHOUT_US, file],
        input=json.dumps(feed(connections())),
        capture_output=True,
        text=True,
        cwd=tmp_path,
    )
    assert (result.returncode, result.stderr) == (0, "")
    found = {name: np.array(values) for name, values in json.loads(result.stdout).items()}
    assert_as_python(found, connections(), predictor, 0.8, laboratory)


@pytest.mark.parametrize(("version", "named"), [(1, False), (2, False), (2, True), (3, False)])
def test_every_format_agrees_with_python(version, named):
    predictor = Predictor.load(FORMATS / f"model-{version}")
    laboratory = predictor.laboratories[-1] if named else None
    frame = connections()
    if version < 3:  # or it would refuse nearly every row
        frame = frame.assign(
            **{name: frame[name][:100] for name in ("uplift_restraint", "concrete_toughness")}
        )
    session = onnxruntime.InferenceSession(onnx_file(predictor, laboratory=laboratory))
    assert_as_python(answers(session, feed(frame)), frame, predictor, laboratory=laboratory)


def test_inputs_may_be_left_out_and_one_value_serves_every_row(session):
    deck = {"h_p_mm": [60.0], "b_0_mm": [150.0], "t_mm": [0.9], "position": ["F", "", "U"]}
    for inputs, count in ((STUD, 1), (STUD | deck, 3)):
        rows = pd.DataFrame({name: np.resize(values, count) for name, values in inputs.items()})
        found = answers(session, inputs)
        assert found["pred_q_m_kn"] == pytest.approx(Predictor.load().resistance(rows).q_m_kn, rel=1e-3)
        assert found["load_kn"].shape == (len(rows), CURVE_POINTS)


def test_a_misspelt_input_is_an_error_and_not_a_default(session):
    with pytest.raises(Exception, match="hp_mm"):
        session.run(None, STUD | {"hp_mm": [60.0]})


def test_the_metadata_names_the_inputs_their_words_and_the_units(session):
    metadata = session.get_modelmeta().custom_metadata_map
    inputs, outputs = json.loads(metadata["inputs"]), json.loads(metadata["outputs"])
    assert list(inputs) == [each.name for each in session.get_inputs()] == list(INPUTS)
    assert (inputs["f_c_mpa"]["unit"], inputs["position"]["words"]) == ("MPa", ["C", "F", "U", "staggered"])
    assert [outputs[name]["unit"] for name in ("load_kn", "pred_stiffness_kn_per_mm")] == ["kN", "kN/mm"]
    assert (metadata["model_version"], metadata["level"]) == (Predictor.load().version, "0.9")


def test_the_manuals_javascript_knows_which_inputs_are_words():
    assert f"const words = {json.dumps(list(CHOICES))};" in (ROOT / "docs" / "export.md").read_text(
        encoding="utf-8"
    )


def test_bad_requests_write_nothing(tmp_path):
    model = shutil.copytree(FORMATS / "model-3", tmp_path / "model")
    for path, options, message in (
        (model / "curve.onnx", {}, "a file of a model"),
        (tmp_path / "stud.csv", {}, "must end in .onnx"),
        (tmp_path / "stud.onnx", {"level": 90}, "between 0 and 1"),
        (tmp_path / "stud.onnx", {"laboratory": "Nowhere"}, "has no 'Nowhere'"),
    ):
        with pytest.raises(InputError, match=message):
            studslip.export(path, **options)
    assert list(tmp_path.iterdir()) == [model]
    assert Predictor.load(model)


def test_a_formula_that_branches_on_a_value_cannot_be_traced_in_silence():
    with pytest.raises(TypeError, match="branches"):
        max(Traced(Graph(), "d_mm", DOUBLE), 20)
