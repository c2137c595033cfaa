"""What users can call: names, arguments, flags, result columns and routes.

At a release, record it with `python tests/release/surface.py > tests/fixtures/releases/VERSION.json`.
A recorded file is never changed.
"""

import dataclasses
import inspect
import io
import json
import subprocess
import sys
from enum import EnumType
from importlib import import_module
from pathlib import Path
from typing import get_args

import pandas as pd
import typer

EXAMPLES = Path(__file__).parents[2] / "examples"
MODULES = (
    "studslip",
    "studslip.plots",
    "surrogate",
    "surrogate.rules",
    "surrogate.tables",
    "surrogate.api",
    "surrogate.sensitivity",
)
STUD = ["--d-mm", "19", "--h-sc-mm", "100", "--f-c-mpa", "30"]
RUNS = {
    "predict": ["predict", *STUD],
    "curve": ["curve", *STUD],
    "rules": ["rules", *STUD],
    "evaluate": ["evaluate", str(EXAMPLES / "laboratory" / "tests.csv")],
    "reduce": ["reduce", str(EXAMPLES / "laboratory" / "A1.csv"), "--studs", "8", *STUD],
    "simulate": ["simulate", *STUD, "--refinement", "0.5"],
    "simulate beam": ["simulate", *STUD, "--model", "beam"],
    "design": ["design", *STUD],
    "layouts": ["layouts", *STUD, "--h-p-mm", "60", "--b-0-mm", "150", "--t-mm", "0.9"],
    "beam": ["beam", str(Path(__file__).parents[1] / "fixtures" / "releases" / "beams.csv")],
}


def public_names():
    listed = [f"{module}.{name}" for module in MODULES for name in import_module(module).__all__]
    return [*listed, "surrogate.scores.compare"]


def resolve(dotted_name):
    module, _, name = dotted_name.rpartition(".")
    return getattr(import_module(module), name)


def parameters(function):
    """Each as [name, kind, default]."""
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def members(kind):
    """The public attributes that the class itself adds."""
    names = {*vars(kind), *getattr(kind, "model_fields", ())}
    if dataclasses.is_dataclass(kind):
        names |= {field.name for field in dataclasses.fields(kind)}
    return sorted(name for name in names if not name.startswith(("_", "model_")))


def signatures(dotted_name):
    """The parameters of a function, or of each public method of a class."""
    thing = resolve(dotted_name)
    if inspect.isfunction(thing):
        return {"": parameters(thing)}
    if not inspect.isclass(thing):
        return {}
    methods = {name: getattr(thing, name, None) for name in members(thing)}
    return {name: parameters(method) for name, method in methods.items() if callable(method)}


def words(annotation):
    kinds = (annotation, *get_args(annotation))
    return [word.value for kind in kinds if isinstance(kind, EnumType) for word in kind]


def commands():
    """Each command's options and arguments, with the words that each accepts where it lists them."""
    from pipelines.cli.app import app

    group = typer.main.get_command(app)
    found = {}
    for name in group.list_commands(None):
        command = group.resolve_command(None, [name])[1]
        found[name] = {
            flag: words(option.type_descriptor.annotation)
            for option in command.params
            for flag in (*option.opts, *option.secondary_opts)
        }
    return found


def result_columns(run):
    command = [sys.executable, "-m", "pipelines.cli", *RUNS[run], "--format", "csv"]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return list(pd.read_csv(io.StringIO(printed)).columns)


def http():
    """The routes, and the fields of each schema."""
    from surrogate.api import create_app

    described = create_app().openapi()
    schemas = described["components"]["schemas"]
    return {
        "routes": sorted(
            f"{verb.upper()} {path}" for path, verbs in described["paths"].items() for verb in verbs
        ),
        "schemas": {name: sorted(schema.get("properties", ())) for name, schema in schemas.items()},
    }


if __name__ == "__main__":
    names = public_names()
    surface = {
        "signatures": {name: signatures(name) for name in names},
        "members": {name: members(resolve(name)) for name in names if inspect.isclass(resolve(name))},
        "commands": commands(),
        "columns": {run: result_columns(run) for run in RUNS},
        "http": http(),
    }
    print(json.dumps(surface, indent=1))
