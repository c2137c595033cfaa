"""From a body to a typed request, and from what was wrong with it to a refusal's ``detail``."""

from typing import TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails, from_json

from surrogate.api import limits
from surrogate.api.schemas import LABELS, Batch
from surrogate.errors import InputError, Problem

B = TypeVar("B", bound=Batch)

_SHAPE = 'send an object like {"connections": [{"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 30}]}'
_CAUSES = {
    "missing": "is required",
    "extra_forbidden": "is not a known field",
    "float_type": "is not a number",
    "finite_number": "is not a finite number",
    "dict_type": "is not an object",
    "list_type": "is not a list",
    "model_type": _SHAPE,
}


def parse(body: bytes, kind: type[B]) -> B:
    """Check names and JSON types. Limits and physical checks are left to whatever computes the answer."""
    limits.check_values(body)
    try:
        # NaN and Infinity are read, so that the refusal can say where they are.
        content = from_json(body.removeprefix(b"\xef\xbb\xbf"), allow_inf_nan=True)
    except ValueError as error:
        raise InputError(f"the body is not JSON ({error}): {_SHAPE}") from None
    if isinstance(content, dict) and isinstance(content.get("connections"), list):
        limits.check_count(len(content["connections"]))
    try:
        request = kind.model_validate(content)
    except ValidationError as error:
        faults = error.errors(include_url=False, include_context=False, include_input=False)
        # A field of several types has a fault for each: one is enough.
        problems = {problem[:2]: problem for problem in map(_problem, faults[: limits.MAX_PROBLEMS])}
        raise InputError(problems.values()) from None
    request.connections = content["connections"]  # as they were written, so that 2 does not come back as 2.0
    return request


def detail(problems: list[Problem]) -> list[dict[str, object]]:
    """Problems as FastAPI's clients expect them, and with the row and column that the commands give."""
    return [
        {
            "loc": ["body", *(["connections", row - 1] if row else []), *([column] if column else [])],
            "row": row,
            "column": column,
            "msg": cause,
        }
        for row, column, cause in problems[: limits.MAX_PROBLEMS]
    ]


def _problem(fault: ErrorDetails) -> Problem:
    path = fault["loc"]
    row = None
    if len(path) > 1 and isinstance(path[1], int):
        row = path[1] + 1
        path = path[2:]
    column = str(path[0])[:80] if path else None
    if row and column in LABELS:
        return Problem(row, column, f"must be a number, or text of {limits.MAX_LABEL} characters at most")
    return Problem(row, column, _CAUSES.get(fault["type"], fault["msg"]))
