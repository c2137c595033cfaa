"""What the page shows. Its routes are private to it, and may change with any release."""

from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from surrogate.api import answers
from surrogate.api.answers import Row
from surrogate.api.schemas import PredictRequest
from surrogate.errors import InputError
from surrogate.inputs import batch
from surrogate.inputs.connection import CHOICES, HEAD_DIAMETER_OVER_D, INPUT_COLUMNS, Design
from surrogate.model import domain
from surrogate.model.features import NAMES, features
from surrogate.model.predictor import Predictor
from surrogate.rules import RULES, beta, ec4

HEADERS = {
    "content-security-policy": "default-src 'self'; img-src 'self' data:; base-uri 'none'",
    "x-content-type-options": "nosniff",
    "cache-control": "no-cache",
}
_MEDIA_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
_RULES_SHOWN = ("ec4", "beta", "aisc")
_NEAREST = 5
# What a difference in each feature counts towards the distance to a test. Sizes and strengths are
# logarithms, so a second stud counts like 35 % in diameter. These order a list and enter no prediction.
_WEIGHTS = {
    **{"solid": 3, "reentrant": 0.6, "pair": 0.6, "staggered": 0.3, "offset": 0.35, "stiffener": 0.1},
    **{"d": 2, "f_c": 0.7, "h_sc": 1, "h_p": 1, "b_0": 1, "t": 0.4, "f_u": 0.3, "normal_load": 0.2},
}


def static_files() -> dict[str, tuple[bytes, str]]:
    """The content and media type of each of the page's files, by name."""
    paths = (Path(__file__).parent / "static").iterdir()
    return {p.name: (p.read_bytes(), _MEDIA_TYPES[p.suffix]) for p in paths if p.suffix in _MEDIA_TYPES}


@lru_cache(1)
def cases(predictor: Predictor) -> list[Row]:
    """The tests behind the model: their inputs, their results and their sources."""
    tests, design = predictor.training_tests, _test_designs(predictor)
    rows = tests.astype(object).where(tests.notna(), None).to_dict("records")
    return [
        {name: row.get(name) for name in ("study", "specimen", "source", "q_m_kn", "s_m_mm")}
        | {"inputs": {name: row[name] for name in INPUT_COLUMNS if row.get(name) is not None}}
        | {"design": _worded(batch.take(design, place))}
        for place, row in enumerate(rows)
    ]


def view(predictor: Predictor, request: PredictRequest) -> Iterator[Row]:
    """Everything about one connection, from one model."""
    if len(request.connections) != 1:
        raise InputError("the page shows one connection at a time")
    curve = next(answers.curves(predictor, request))
    connection = answers.to_connection(request.connections[0])
    design, prediction = connection.design, predictor.predict(connection, request.level)
    warnings, _, defaults = prediction.notes.partition("defaults: ")
    yield {
        "prediction": prediction.to_dict(),
        "curve": curve,
        "design": _worded(design) | {"head_mm": HEAD_DIAMETER_OVER_D * design.d_mm},
        "rules": {name: _rule(name, design) for name in _RULES_SHOWN},
        "k_t": float(ec4.k_t(design)),
        "beta": float(beta.factor(design)),
        "outside": _ranges_left(predictor, design),
        "warnings": [note for note in warnings.split("; ") if note and not note.startswith("outside the")],
        "defaults": defaults,
        "nearest": [cases(predictor)[place] for place in _nearest(predictor, design)],
    }


@lru_cache(1)
def _test_designs(predictor: Predictor) -> Design:
    return batch.to_design(predictor.training_tests)


def _nearest(predictor: Predictor, design: Design) -> list[int]:
    weights = np.array([_WEIGHTS.get(name, 0) for name in NAMES])[:, None]
    distance = np.linalg.norm(weights * (features(_test_designs(predictor)) - features(design)), axis=0)
    return np.argsort(distance, kind="stable")[:_NEAREST].tolist()


def _worded(design: Design) -> Row:
    numbers = {name: float(value) for name, value in design._asdict().items()}
    return numbers | {name: words[int(numbers[name])] for name, words in CHOICES.items() if name in numbers}


def _rule(name: str, design: Design) -> dict[str, Any]:
    result = RULES[name](design)
    return {
        "kn": float(result.kn),
        "remarks": [text for rows, text in (*result.empty, *result.outside) if rows],
    }


def _ranges_left(predictor: Predictor, design: Design) -> list[Row]:
    ranges = predictor.info["training_domain"]
    outside = domain.excess(design, ranges).outside
    return [
        {"name": name, "range": ranges[name]}
        for bit, name in enumerate(domain.RANGE_NAMES)
        if outside >> bit & 1
    ]
