"""Resistance and load-slip curves of headed shear studs. Units are mm, MPa and kN, and loads are per stud.

Examples
--------
The examples of every name take these as given, and run in a folder that holds the repository's examples/.

>>> import pandas as pd
>>> import studslip
>>> predictor = studslip.Predictor.load()
>>> stud = studslip.Connection(d_mm=19, h_sc_mm=100, f_c_mpa="C30/37", deck="ComFlor 60", position="favourable")
>>> tests = studslip.read_tests("examples/laboratory/tests.csv")
"""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pipelines.estimator import StudRegressor
    from pipelines.plan import Plan, plan
    from studslip import plots
    from studslip.analysis import Simulation, simulate
    from studslip.laboratory import Evaluation, evaluate, import_tests, reduce
    from studslip.models import export, retrain
    from surrogate.api import create_app
    from surrogate.beams import analyse_beam, beam_sheet, check_beams
    from surrogate.design import calculation_sheet, design_values, rank_layouts
    from surrogate.errors import InputError, ModelError
    from surrogate.evidence.scores import compare
    from surrogate.inputs.connection import Connection
    from surrogate.inputs.decks import deck_inputs, list_decks
    from surrogate.model.prediction import Prediction
    from surrogate.model.predictor import Predictor
    from surrogate.rules import BASES, RULES, apply_rules, ec4_and_beta, ollgaard_load_kn, stud_group
    from surrogate.sensitivity import StudyResult, run_study
    from surrogate.tables import InputWarning, measured_curves, read_table, read_tests, write_table

    __version__: str

__all__ = [
    "BASES",
    "RULES",
    "Connection",
    "Evaluation",
    "InputError",
    "InputWarning",
    "ModelError",
    "Plan",
    "Prediction",
    "Predictor",
    "Simulation",
    "StudRegressor",
    "StudyResult",
    "analyse_beam",
    "apply_rules",
    "beam_sheet",
    "calculation_sheet",
    "check_beams",
    "compare",
    "create_app",
    "deck_inputs",
    "design_values",
    "ec4_and_beta",
    "evaluate",
    "export",
    "import_tests",
    "list_decks",
    "measured_curves",
    "ollgaard_load_kn",
    "plan",
    "plots",
    "rank_layouts",
    "read_table",
    "read_tests",
    "reduce",
    "retrain",
    "run_study",
    "simulate",
    "stud_group",
    "write_table",
]

# Each module's public names. It is imported when one is first used.
_NAMES = {
    "pipelines.estimator": ("StudRegressor",),
    "pipelines.plan": ("Plan", "plan"),
    "studslip.analysis": ("Simulation", "simulate"),
    "studslip.laboratory": ("Evaluation", "evaluate", "import_tests", "reduce"),
    "studslip.models": ("export", "retrain"),
    "studslip.plots": ("plots",),
    "surrogate.api": ("create_app",),
    "surrogate.beams": ("analyse_beam", "beam_sheet", "check_beams"),
    "surrogate.design": ("calculation_sheet", "design_values", "rank_layouts"),
    "surrogate.errors": ("InputError", "ModelError"),
    "surrogate.evidence.scores": ("compare",),
    "surrogate.inputs.connection": ("Connection",),
    "surrogate.inputs.decks": ("deck_inputs", "list_decks"),
    "surrogate.model.prediction": ("Prediction",),
    "surrogate.model.predictor": ("Predictor",),
    "surrogate.rules": ("BASES", "RULES", "apply_rules", "ec4_and_beta", "ollgaard_load_kn", "stud_group"),
    "surrogate.sensitivity": ("StudyResult", "run_study"),
    "surrogate.tables": ("InputWarning", "measured_curves", "read_table", "read_tests", "write_table"),
}
# The modules that cannot be imported without an extra: the extra, and a library that shows it to be there.
_EXTRAS = {
    "pipelines.estimator": ("train", "torch"),
    "pipelines.plan": ("train", "torch"),
    "studslip.plots": ("plot", "matplotlib"),
    "surrogate.api": ("serve", "fastapi"),
    "surrogate.sensitivity": ("study", "SALib"),
}
_HOMES = {name: module for module, names in _NAMES.items() for name in names}


def _load(name: str) -> object:
    if name == "__version__":
        from importlib.metadata import PackageNotFoundError, version

        try:
            return version("studslip")
        except PackageNotFoundError:
            return "0+not.installed"
    if name not in _HOMES:
        raise AttributeError(f"module 'studslip' has no attribute {name!r}")
    from pipelines.extras import needing

    home = _HOMES[name]
    with needing(_EXTRAS[home][0] if home in _EXTRAS else None):
        module = import_module(home)
    globals()[name] = module if home == f"studslip.{name}" else getattr(module, name)
    return globals()[name]


if not TYPE_CHECKING:  # or a type checker would pass any misspelt name
    __getattr__ = _load


def __dir__() -> list[str]:
    """The names that can be used. ``help`` fetches each, so those of an extra that is not installed are left out."""
    lacking = {module for module, (_, library) in _EXTRAS.items() if find_spec(library) is None}
    return sorted(["__version__", *(name for name, home in _HOMES.items() if home not in lacking)])
