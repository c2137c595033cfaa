"""The page and its private routes."""

from fastapi import Request, Response
from starlette.exceptions import HTTPException

from surrogate.api import page
from surrogate.api.schemas import PredictRequest
from surrogate.api.service import Service, object_response


def add_routes(service: Service) -> None:
    app = service.app
    files = page.static_files()

    @app.post("/_page/view", include_in_schema=False)
    async def page_view(request: Request) -> Response:
        return await service.in_thread(await service.read_body(request), PredictRequest, page.view)

    @app.get("/_page/cases", include_in_schema=False)
    def page_cases() -> Response:
        predictor = service.live.predictor
        return object_response(predictor, {"results": page.cases(predictor)})

    @app.get("/_page/{name}", include_in_schema=False)
    async def page_file(name: str) -> Response:
        if name not in files:
            raise HTTPException(404)
        content, media_type = files[name]
        return Response(content, headers=page.HEADERS, media_type=media_type)

    @app.api_route("/", methods=["GET", "HEAD"], include_in_schema=False)
    async def home() -> Response:
        return await page_file("index.html")
