"""The pip line that brings a missing library, for the way that studslip was installed."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypedDict

_PLOT = {"matplotlib"}
# The modules that each extra in pyproject.toml brings, smallest extra first.
MODULES = {
    "plot": _PLOT,
    "export": {"onnx"},
    "serve": {"fastapi", "markdown_it", "starlette", "uvicorn"},
    "study": _PLOT | {"SALib", "scipy"},
    "fe": _PLOT | {"dask", "distributed", "filelock", "llvmlite", "meshio", "numba", "scipy"},
    "train": _PLOT
    | {
        "filelock",
        "mlflow",
        "onnx",
        "onnxscript",
        "optuna",
        "scipy",
        "sklearn",
        "threadpoolctl",
        "torch",
        "xgboost",
    },
}


class Origin(TypedDict, total=False):
    """Where pip installed studslip from: its record direct_url.json. It is empty for a registry's package."""

    url: str
    vcs_info: dict[str, str]
    dir_info: dict[str, bool]


def missing_extra(error: ImportError, preferred: str | None) -> str | None:
    """Advice for ``error``, or None if no extra brings the module. ``preferred`` is the command's extra."""
    module = (error.name or "").partition(".")[0]
    extras = [extra for extra, modules in MODULES.items() if module in modules]
    if not extras or not isinstance(error, ModuleNotFoundError):
        return None
    extra = preferred if preferred in extras else extras[0]
    return f"this needs {module}, which comes with the extra '{extra}':\n  {pip_line(extra, _origin())}"


@contextmanager
def needing(extra: str | None) -> Iterator[None]:
    """Add to the error for a missing library the pip line that installs it."""
    try:
        yield
    except ModuleNotFoundError as error:
        if (advice := missing_extra(error, extra)) is None:
            raise
        raise ModuleNotFoundError(advice, name=error.name) from None


def direct_url(origin: Origin) -> str:
    """The URL from which pip can install the same code again, at the same commit if it is a repository's."""
    url = origin.get("url", "")
    if vcs := origin.get("vcs_info"):
        # The pip that comes with Python 3.11 refuses a named requirement whose URL has no host.
        return f"{vcs['vcs']}+{url.replace('file:///', 'file://localhost/')}@{vcs['commit_id']}"
    return url


def pip_line(extra: str, origin: Origin) -> str:
    """The pip command that installs an extra from wherever studslip itself was installed."""
    from urllib.parse import urlsplit
    from urllib.request import url2pathname

    url = direct_url(origin)
    if url and not url.startswith("file:"):
        return f'pip install "studslip[{extra}] @ {url}"'
    if url and (path := Path(url2pathname(urlsplit(url).path))).exists():
        editable = "-e " if origin.get("dir_info", {}).get("editable") else ""
        return f'pip install {editable}"{path}[{extra}]"'
    return f'pip install ".[{extra}]"    # in a clone of studslip'


def _origin() -> Origin:
    from importlib.metadata import PackageNotFoundError, distribution

    try:
        return json.loads(distribution("studslip").read_text("direct_url.json") or "{}")
    except (PackageNotFoundError, ValueError):
        return {}
