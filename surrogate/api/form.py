"""The page's form, from the declared inputs."""

import json

from surrogate.api.limits import MAX_BODY_BYTES
from surrogate.beams.inputs import GROUPS
from surrogate.design.codes import CODES
from surrogate.design.own_inputs import OwnInput
from surrogate.inputs.decks import GAUGES_MM, RIB_PITCH_MM, list_decks
from surrogate.inputs.declaration import Input
from surrogate.inputs.fields import INPUTS


def form_script() -> bytes:
    """A JavaScript module that lists the form's fields, the decks and the limit on a file."""
    constants = {
        "DECLARED": [_field(declared) for declared in INPUTS.values()],
        "BEAM": [_beam_field(declared, group) for group, inputs in GROUPS.items() for declared in inputs],
        "DECKS": [
            {"name": deck.name, "inputs": dict(deck.inputs), "ribPitch": RIB_PITCH_MM.get(deck.name)}
            for deck in list_decks()
        ],
        "GAUGES_MM": GAUGES_MM,
        "MAX_BYTES": MAX_BODY_BYTES,
    }
    return "".join(
        f"export const {name} = {json.dumps(value)};\n" for name, value in constants.items()
    ).encode()


def _beam_field(declared: OwnInput, group: str) -> dict[str, object]:
    labels = {word: CODES[word].title if word in CODES else word.capitalize() for word in declared.words}
    return {
        "name": declared.name,
        "title": declared.label,
        "help": declared.description,
        "unit": declared.unit,
        "group": group,
        "isText": not (declared.limits or declared.words),
        "constant": declared.default or None,
        "options": labels or None,
    }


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
