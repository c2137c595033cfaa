"""Resistance and load-slip curves of headed shear studs.

The package ``studslip`` has every public name. Those in ``__all__`` here keep working too.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from surrogate.beams import analyse_beam, beam_sheet, check_beams
    from surrogate.design import calculation_sheet, design_values, rank_layouts
    from surrogate.errors import InputError, ModelError
    from surrogate.inputs.connection import Connection
    from surrogate.inputs.decks import deck_inputs, list_decks
    from surrogate.model.predictor import Predictor
    from surrogate.rules import apply_rules

__all__ = [
    "Connection",
    "InputError",
    "ModelError",
    "Predictor",
    "analyse_beam",
    "apply_rules",
    "beam_sheet",
    "calculation_sheet",
    "check_beams",
    "deck_inputs",
    "design_values",
    "list_decks",
    "rank_layouts",
]

_HOMES = {
    "Connection": "inputs.connection",
    "InputError": "errors",
    "ModelError": "errors",
    "Predictor": "model.predictor",
    "apply_rules": "rules",
    "analyse_beam": "beams",
    "beam_sheet": "beams",
    "calculation_sheet": "design",
    "check_beams": "beams",
    "design_values": "design",
    "rank_layouts": "design",
    "deck_inputs": "inputs.decks",
    "list_decks": "inputs.decks",
}


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `studslip --help` does not wait for pandas.
    if name in _HOMES:
        return getattr(import_module(f"surrogate.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'surrogate' has no attribute {name!r}")
