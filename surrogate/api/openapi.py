"""The parts of /openapi.json that FastAPI cannot infer from routes that read their own bodies."""

from collections.abc import Sequence
from typing import TypedDict

from fastapi import FastAPI
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from surrogate.api import schemas
from surrogate.api.limits import MAX_BODY_BYTES, MAX_CONNECTIONS

_REFERENCE = "#/components/schemas/{model}"
_TOO_LARGE = f"More than {MAX_CONNECTIONS} connections or {MAX_BODY_BYTES // 2**20} MiB"

ABOUT = (
    "Resistance and load-slip curves of headed shear studs. Units are mm, MPa and kN; "
    "loads are per stud. Results come in the order of the connections."
)


class RouteDescription(TypedDict):
    """Keyword arguments of FastAPI's ``add_api_route``."""

    response_model: type[BaseModel]
    responses: dict[int | str, dict[str, object]]
    openapi_extra: dict[str, object]


def batch_route(request: type[BaseModel], answer: type[BaseModel]) -> RouteDescription:
    """Describe a POST route: its request, its answer and its refusals."""
    body = {"schema": {"$ref": _REFERENCE.format(model=request.__name__)}}
    return {
        "response_model": answer,
        "responses": {
            413: {"model": schemas.Refusal, "description": _TOO_LARGE},
            422: {"model": schemas.Refusal, "description": "Bad input, or a connection that cannot be built"},
        },
        "openapi_extra": {"requestBody": {"required": True, "content": {"application/json": body}}},
    }


def add_request_schemas(app: FastAPI, requests: Sequence[type[BaseModel]]) -> None:
    """Make the app's description hold ``requests``, a list that may still grow, for ``batch_route`` to refer to."""
    inferred = app.openapi

    def described() -> dict[str, object]:
        description = inferred()
        _, found = models_json_schema(
            [(request, "validation") for request in requests],
            ref_template=_REFERENCE,
        )
        description["components"]["schemas"].update(found["$defs"])
        return description

    app.openapi = described  # type: ignore[method-assign]
