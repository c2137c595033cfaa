"""The answers to bad input and to a route that does not exist."""

from fastapi import Request, Response
from starlette.exceptions import HTTPException

from surrogate.api.limits import TooLargeError
from surrogate.api.parsing import detail
from surrogate.api.service import Service, object_response
from surrogate.errors import InputError


def add_routes(service: Service) -> None:
    @service.app.exception_handler(InputError)
    async def refuse(_: Request, error: InputError) -> Response:
        status = 413 if isinstance(error, TooLargeError) else 422
        return object_response(service.live.predictor, {"detail": detail(error.problems)}, status)

    @service.app.exception_handler(HTTPException)
    async def no_such_route(_: Request, error: HTTPException) -> Response:
        response = object_response(service.live.predictor, {"detail": error.detail}, error.status_code)
        response.headers.update(error.headers or {})
        return response
