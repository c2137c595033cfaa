"""The page's form, from the declared inputs."""

import json

from surrogate.inputs.declaration import Input
from surrogate.inputs.fields import INPUTS


def form_script() -> bytes:
    """A JavaScript module that lists the form's fields."""
    return f"export const DECLARED = {json.dumps([_field(declared) for declared in INPUTS.values()])};\n".encode()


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
