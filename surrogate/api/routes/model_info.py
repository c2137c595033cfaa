"""``GET /healthz`` and ``GET /v1/model``."""

from typing import Literal

from fastapi import Request, Response
from pydantic import BaseModel, Field

from surrogate.api.limits import MAX_BODY_BYTES, MAX_CONNECTIONS
from surrogate.api.schemas import Answer
from surrogate.api.service import PlainRoute, Service, object_response
from surrogate.model.model_folder import Manifest


class Health(Answer):
    status: Literal["ok"]


class Limits(BaseModel):
    max_body_bytes: int
    max_connections: int


class ModelAnswer(Answer, Manifest):
    """The model's manifest and scores, and this server's limits."""

    metrics: dict[str, object] = Field(description="The model's metrics.json")
    limits: Limits


def add_routes(service: Service) -> None:
    async def health(_: Request) -> Response:
        """Whether the server answers, and with which model."""
        return object_response(service.live.predictor, {"status": "ok"})

    service.app.router.add_api_route(
        "/healthz", health, response_model=Health, route_class_override=PlainRoute
    )

    @service.app.get("/v1/model", response_model=ModelAnswer, operation_id="model")
    async def describe_model() -> Response:
        """The model's version, inputs, training domain and scores, and the limits on a request."""
        predictor = service.live.predictor
        limits = Limits(max_body_bytes=MAX_BODY_BYTES, max_connections=MAX_CONNECTIONS)
        return object_response(predictor, predictor.info | {"limits": limits})
