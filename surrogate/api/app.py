"""The application: a service, and each module's routes."""

from os import PathLike
from pathlib import Path

from fastapi import FastAPI

from surrogate.api.routes import beam, curve, design, layouts, model_info, page, predict, refusals, rules
from surrogate.api.service import Service

# Routes are tried in this order, so the busiest is first.
_ROUTES = (
    predict,
    model_info,
    curve,
    rules,
    design,
    layouts,
    beam,
    page,
    refusals,
)


def create_app(model: str | PathLike[str] | None = None) -> FastAPI:
    """Make the ASGI application of the HTTP API and its page. It needs the extra ``serve``.

    Its routes take and give mm, MPa and kN.

    Parameters
    ----------
    model : path, optional
        A model folder. The default is the shipped model.

    Returns
    -------
    FastAPI

    Raises
    ------
    ModelError
        If the folder holds no sound model.

    Examples
    --------
    >>> app = studslip.create_app()
    """
    service = Service(None if model is None else Path(model))
    for module in _ROUTES:
        module.add_routes(service)
    return service.app
