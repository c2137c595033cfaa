"""The page's form, from the declared inputs."""

import json

from surrogate.api.limits import MAX_BODY_BYTES
from surrogate.design.beam_inputs import BEAM_INPUTS
from surrogate.inputs.decks import GAUGES_MM, list_decks
from surrogate.inputs.declaration import Input
from surrogate.inputs.fields import INPUTS


def form_script() -> bytes:
    """A JavaScript module that lists the form's fields, the decks and the limit on a file."""
    constants = {
        "DECLARED": [_field(declared) for declared in INPUTS.values()],
        "BEAM": [
            {
                "name": each.name,
                "title": each.label,
                "help": each.help,
                "unit": each.unit,
                "example": each.example,
            }
            for each in BEAM_INPUTS
        ],
        "DECKS": [{"name": deck.name, "inputs": dict(deck.inputs)} for deck in list_decks()],
        "GAUGES_MM": GAUGES_MM,
        "MAX_BYTES": MAX_BODY_BYTES,
    }
    return "".join(
        f"export const {name} = {json.dumps(value)};\n" for name, value in constants.items()
    ).encode()


def _field(declared: Input) -> dict[str, object]:
    labels = {text: word.label for text, word in declared.words.items()}
    return {
        "name": declared.name,
        "title": declared.label,
        "help": declared.help,
        "unit": declared.unit,
        "group": declared.group,
        "scope": declared.scope,
        "hasDefault": declared.has_default,
        "constant": declared.default,
        "options": {str(value): labels.get(str(value), str(value)) for value in declared.every_value} or None,
    }
