"""``import studslip`` gives every public name, and each explains itself."""

import ast
import doctest
import inspect
import json
import re
import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest

import studslip
import surrogate
from tests.release import surface

ROOT = Path(__file__).parents[2]
SMALL = {"points": 3}
STUDY = {
    "connection": {"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 30, "h_p_mm": 60, "b_0_mm": 150, "t_mm": 0.9},
    "sobol": {"samples": 64, "rules": ["ec4"], "ranges": {"f_c_mpa": [25, 50], "b_0_mm": [120, 170]}},
    "sweep": {"variable": "h_sc_mm", "range": [100, 125], **SMALL},
    **{
        kind: {
            "x": {"variable": "b_0_mm", "range": [120, 170], **SMALL},
            "y": {"variable": "f_c_mpa", "range": [25, 50], **SMALL},
            "rules": ["ec4"],
        }
        for kind in ("map", "unsafe")
    },
    "beta_table": {},
    "scatter": {"samples": 64, "cov": {"f_c_mpa": 0.1}},
}


def documented():
    """Every public function, class and method, by name."""
    found = {name: getattr(studslip, name) for name in studslip.__all__}
    found |= {f"plots.{name}": getattr(studslip.plots, name) for name in studslip.plots.__all__}
    for name, kind in list(found.items()):
        if inspect.isclass(kind):
            found |= {f"{name}.{own}": getattr(kind, own) for own in vars(kind) if not own.startswith("_")}
    # scikit-learn adds its own set_..._request methods to an estimator.
    found = {name: thing for name, thing in found.items() if not name.endswith("_request")}
    return {name: thing for name, thing in found.items() if inspect.isclass(thing) or is_function(thing)}


def is_function(thing):
    return inspect.isfunction(thing) or inspect.ismethod(thing)


def run_examples(docstring, name, given):
    """The names that the examples leave behind."""
    examples = doctest.DocTestParser().get_doctest(docstring, given, name, None, None)
    assert examples.examples, f"{name} has no example"
    report = []
    assert not doctest.DocTestRunner().run(examples, out=report.append, clear_globs=False).failed, "".join(
        report
    )
    return examples.globs


@cache
def given_names():
    return run_examples(studslip.__doc__, "studslip", {}) | {"result": studslip.run_study(STUDY)}


DOCUMENTED = documented()
NAMES = list(DOCUMENTED)


@pytest.mark.parametrize("name", NAMES)
def test_it_describes_each_parameter_and_its_example_runs(name, in_examples):
    thing = DOCUMENTED[name]
    docstring = inspect.cleandoc(thing.__doc__)
    heads = re.findall(r"^([\w, ]+) : .*\n    \S", docstring, re.MULTILINE)
    described = {parameter for head in heads for parameter in head.split(", ")}
    if is_function(thing):
        parameters = inspect.signature(thing).parameters.values()
        wanted = {p.name for p in parameters if p.kind != p.VAR_KEYWORD} - {"self"}
    else:
        fields = ("model_fields", "__dataclass_fields__", "_fields")
        wanted = {field for holder in fields for field in getattr(thing, holder, ())}
    assert wanted <= described
    assert "Examples\n--------\n" in docstring
    run_examples(docstring, name, given_names().copy())


def test_every_released_name_is_here_as_the_same_object():
    released = [
        name
        for file in (ROOT / "tests" / "fixtures" / "releases").glob("*.json")
        for name in json.loads(file.read_text())["signatures"]
        if name.startswith("surrogate.")
    ]
    for dotted in [*released, *(f"surrogate.{name}" for name in surrogate.__all__)]:
        assert getattr(studslip, dotted.rpartition(".")[2]) is surface.resolve(dotted)


def test_a_type_checker_and_dir_see_the_same_names():
    tree = ast.parse(Path(studslip.__file__).read_text(encoding="utf-8"))
    typed = next(node for node in tree.body if isinstance(node, ast.If))
    imported = [alias.name for node in typed.body if isinstance(node, ast.ImportFrom) for alias in node.names]
    assert sorted(imported) == sorted(studslip.__all__)
    assert dir(studslip) == sorted([*studslip.__all__, "__version__"])
    assert dir(studslip.plots) == sorted(studslip.plots.__all__)
    assert re.match(r"\d+\.\d+", studslip.__version__)
    with pytest.raises(AttributeError, match="predictor"):
        _ = studslip.predictor


def test_the_import_is_light_and_the_base_install_is_enough():
    script = """
import sys
import studslip
assert not {"numpy", "pandas", "pydantic"} & set(sys.modules)
studslip.Connection(d_mm=19, h_sc_mm=100, f_c_mpa=30, deck="ComFlor 60", position="F")
assert "pandas" not in sys.modules
extras = ("matplotlib", "fastapi", "SALib", "scipy", "torch", "onnx", "mlflow", "numba", "sklearn", "filelock")
sys.modules.update(dict.fromkeys(extras))
for name in dir(studslip):
    getattr(studslip, name)
for extra, use in {"plot": lambda: studslip.plots, "export": lambda: studslip.export("a.onnx")}.items():
    try:
        use()
    except ModuleNotFoundError as error:
        assert f"[{extra}]" in str(error), error
    else:
        raise SystemExit(extra)
"""
    result = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
