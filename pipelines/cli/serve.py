"""``studslip serve``."""

import os
import socket
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pipelines.cli.failures import say
from surrogate.errors import InputError

if TYPE_CHECKING:
    from fastapi import FastAPI

# Workers are fresh processes, which uvicorn starts without arguments.
_MODEL_VARIABLE = "_STUDSLIP_SERVED_MODEL"


def serve(
    host: Annotated[str, typer.Option(help="The address to listen on. There is no login.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8000,
    model: Annotated[
        Path | None, typer.Option(metavar="DIR", help="A folder from `retrain`. Default: the shipped model.")
    ] = None,
    workers: Annotated[int, typer.Option(min=1, help="Processes that answer requests.")] = 1,
    access_log: Annotated[bool, typer.Option("--access-log", help="Log every request.")] = False,
) -> None:
    """The HTTP API and its page.

    A new model in the folder is taken up while serving. A damaged one leaves the old one in service.
    """
    import uvicorn

    from surrogate.api.live_model import load_working

    version = load_working(model).version
    port = _free_port(host, port)
    os.environ[_MODEL_VARIABLE] = str(model.absolute()) if model else ""
    say(f"Serving model {version} at http://{f'[{host}]' if ':' in host else host}:{port}/")
    factory = f"{__name__}:{worker_app.__name__}"
    uvicorn.run(
        factory, factory=True, host=host, port=port, workers=workers, access_log=access_log, ws="none"
    )


def worker_app() -> "FastAPI":
    from surrogate.api import create_app

    return create_app(os.environ[_MODEL_VARIABLE] or None)


def _free_port(host: str, port: int) -> int:
    """Try the address first, so that a busy port is refused like any other bad input."""
    try:
        with socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        ) as trial:
            return int(trial.getsockname()[1])
    except (OSError, TypeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(
            f"cannot listen on {host}, port {port}: {cause}; try another --host or --port"
        ) from None
