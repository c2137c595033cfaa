"""What the page's Beam tab shows beyond ``/v1/beam``."""

from collections.abc import Iterator

import pandas as pd

from surrogate.api.limits import MAX_LABEL
from surrogate.api.routes.beam import BeamRequest, analysed, answer, checks
from surrogate.api.schemas import Row
from surrogate.beams.drawing import drawings
from surrogate.beams.results import BeamAnalysis
from surrogate.beams.us_text import converted
from surrogate.errors import InputError
from surrogate.inputs.fields import INPUTS
from surrogate.model.predictor import Predictor


def view(predictor: Predictor, request: BeamRequest) -> Iterator[Row]:
    """One beam with its drawings, and its sentences in the units that are shown."""
    if len(request.connections) != 1:
        raise InputError("the page shows one beam at a time")
    (found,) = analysed(predictor, request)
    checked = found.checked
    # The table of checks shows what fails.
    warnings = [fault for fault in found.faults if not fault.startswith("fails in")]
    warnings += [
        note for note in found.result.notes.split("; ") if note.startswith(("outside the", "no test behind"))
    ]
    yield answer(found) | {
        "span_m": found.span_m,
        "service_kn_per_m": found.load_kn_per_m,
        "code_title": checked.code.title,
        "resistance_symbol": checked.code.moments[1],
        "studs_on_span": 2 * checked.layout.studs,
        "checks": checks(found, request.us_units),
        "warnings": [converted(note, request.us_units) for note in warnings],
        "assumed": [converted(note, request.us_units) for note in found.assumptions],
        "drawings": [vars(each) for each in drawings(checked.beam, request.us_units)],
    }


def form_values(found: BeamAnalysis, label: str) -> Row:
    """The inputs of a schedule's beam, to fill the page's form with."""
    beam = found.checked.beam
    connection = {name: value for name, value in found.connection.items() if _is_stated(name, value)}
    own = {**beam.given.numbers, **beam.given.words, "propped": "yes" if beam.propped else "no"}
    return connection | own | ({"id": label[:MAX_LABEL]} if label else {})


def _is_stated(name: str, value: object) -> bool:
    """Whether a cell gives an input. A zero does, such as no normal load, except as a solid slab's deck size."""
    if pd.isna([value])[0] or value == "":
        return False
    return value != 0 or not INPUTS[name].zero_is_empty
