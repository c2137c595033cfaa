"""What the page shows. Its routes are private to it, and may change with any release."""

from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

import numpy as np

from surrogate.api import answers
from surrogate.api.form import form_script
from surrogate.api.schemas import Batch, PredictRequest, Row
from surrogate.curves import FAILURE_MODES
from surrogate.design import drawing
from surrogate.errors import InputError
from surrogate.inputs import batch
from surrogate.inputs.connection import CHOICES, INPUT_COLUMNS
from surrogate.inputs.design import Designs, OneDesign
from surrogate.inputs.fields import INPUTS
from surrogate.model import domain
from surrogate.model.features import features
from surrogate.model.prediction import LIKELY, Prediction
from surrogate.model.predictor import Predictor
from surrogate.output.report import render
from surrogate.rules import RULES, beta, ec4

HEADERS = {
    "content-security-policy": "default-src 'self'; img-src 'self' data:; base-uri 'none'",
    "x-content-type-options": "nosniff",
    "cache-control": "no-cache",
}
# The calculation sheet and the model card are single files with their style inside, and run no script.
DOCUMENT_HEADERS = HEADERS | {"content-security-policy": "default-src 'none'; style-src 'unsafe-inline'"}
_MEDIA_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
_RULES_SHOWN = ("ec4", "beta", "aisc22")
_SHOWN_APART = ("outside the", "no one failure mode")  # notes that have their own place on the page
_NEAREST = 5
_MOST_DESCRIBED = 4
# What a difference in each feature counts towards the distance to a test. Sizes and strengths are
# logarithms, so a second stud counts like 35 % in diameter. These order a list and enter no prediction.
_WEIGHTS = {
    **{"solid": 3, "along": 1.5, "reentrant": 0.6, "row": 0.6, "three": 0.4, "staggered": 0.3},
    **{"offset": 0.35, "stiffener": 0.1, "normal_load": 0.2, "density": 3},
    **{"d": 2, "f_c": 0.7, "h_sc": 1, "h_p": 1, "b_0": 1, "t": 0.4, "f_u": 0.3},
}


def static_files() -> dict[str, tuple[bytes, str]]:
    """The content and media type of each of the page's files, by name."""
    paths = (Path(__file__).parent / "static").iterdir()
    files = {p.name: (p.read_bytes(), _MEDIA_TYPES[p.suffix]) for p in paths if p.suffix in _MEDIA_TYPES}
    files["drawing.css"] = (render("design/drawing.css").encode(), _MEDIA_TYPES[".css"])
    files["declared.js"] = (form_script(), _MEDIA_TYPES[".js"])
    return files


@lru_cache(1)
def cases(predictor: Predictor) -> list[Row]:
    """The tests behind the model: their inputs, their results and their sources."""
    tests = predictor.training_tests
    design = _test_designs(predictor)
    rows = tests.astype(object).where(tests.notna(), None).to_dict("records")
    return [
        {name: row.get(name) for name in ("study", "specimen", "source", "q_m_kn", "s_m_mm")}
        | {"inputs": {name: row[name] for name in INPUT_COLUMNS if row.get(name) is not None}}
        | {"design": _worded(batch.take(design, place))}
        for place, row in enumerate(rows)
    ]


class DrawingRequest(Batch):
    us_units: bool = False


def described(_: Predictor, request: DrawingRequest) -> Iterator[Row]:
    """Each connection's defaults and drawings. These need no model, so they are given even where it refuses."""
    if len(request.connections) > _MOST_DESCRIBED:
        raise InputError(f"the page shows {_MOST_DESCRIBED} connections at most")
    designs = batch.to_design(answers.to_table(request))
    for place in range(len(request.connections)):
        design = batch.take(designs, place)
        drawings = drawing.drawings(design, request.us_units)
        yield {
            "design": _worded(design),
            "drawings": [
                vars(each) | {"width": drawing.WIDTH, "height": drawing.HEIGHT} for each in drawings
            ],
        }


def _failures(prediction: Prediction) -> Row:
    """The failure mode to headline, if one is likely, and the likeliest two with their chances."""
    if prediction.prob_stud_shear is None:  # an older model
        return {"likely": prediction.pred_failure, "chances": []}
    chances = sorted(
        ((mode, getattr(prediction, f"prob_{mode}")) for mode in FAILURE_MODES), key=lambda pair: -pair[1]
    )
    return {"likely": prediction.pred_failure if chances[0][1] >= LIKELY else None, "chances": chances[:2]}


def view(predictor: Predictor, request: PredictRequest) -> Iterator[Row]:
    """The prediction for one connection, with the rules and the tests to set beside it."""
    if len(request.connections) != 1:
        raise InputError("the page shows one connection at a time")
    curve = next(answers.curves(predictor, request))
    connection = answers.to_connection(request.connections[0])
    design = connection.design
    prediction = predictor.predict(connection, request.level, request.laboratory)
    warnings = prediction.notes.partition("defaults: ")[0]
    yield {
        "prediction": prediction.to_dict(),
        "curve": curve,
        "failures": _failures(prediction),
        "rules": {name: _rule(name, design) for name in _RULES_SHOWN},
        "rib_factor": float(ec4.rib_factor(design).k),
        "beta": float(beta.factor(design)),
        "outside": _ranges_left(predictor, design),
        "warnings": [note for note in warnings.split("; ") if note and not note.startswith(_SHOWN_APART)],
        "nearest": [cases(predictor)[place] for place in _nearest(predictor, design)],
    }


@lru_cache(1)
def _test_designs(predictor: Predictor) -> Designs:
    return batch.to_design(predictor.training_tests)


def _nearest(predictor: Predictor, design: OneDesign) -> list[int]:
    names = tuple(_WEIGHTS)
    differences = features(_test_designs(predictor), names) - features(design, names)
    distance = np.linalg.norm(np.array(list(_WEIGHTS.values()))[:, None] * differences, axis=0)
    return np.argsort(distance, kind="stable")[:_NEAREST].tolist()


def _worded(design: OneDesign) -> Row:
    """The connection's inputs after defaults, with each choice as its word in place of its code."""
    numbers = {name: float(value) for name, value in design._asdict().items()}
    worded = {
        name: CHOICES[name][int(numbers[declared.quantity])]
        for name, declared in INPUTS.items()
        if declared.words and name != "f_c_basis"  # a design holds the converted strength, not its basis
    }
    return {**numbers, **worded}


def _rule(name: str, design: OneDesign) -> Row:
    result = RULES[name].with_detailing(design)
    return {
        "kn": float(result.kn),
        "remarks": [text for rows, text in (*result.empty, *result.outside) if rows],
    }


def _ranges_left(predictor: Predictor, design: OneDesign) -> list[Row]:
    ranges = predictor.info["training_domain"]
    return [{"name": name, "range": ranges[name]} for name in domain.excess(design, ranges).left]
