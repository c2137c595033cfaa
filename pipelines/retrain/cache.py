"""Skipping a stage whose inputs and code have not changed."""

import json
import shutil
from collections.abc import Callable
from pathlib import Path

import pipelines
import surrogate
from surrogate.model.model_folder import sha256

_RECEIPT = ".receipt.json"


def code_digest() -> str:
    roots = [Path(package.__file__ or "").parent for package in (surrogate, pipelines)]
    code = [path for root in roots for path in sorted(root.rglob("*.py"))]
    templates = [path for path in sorted((roots[0] / "output" / "templates").rglob("*")) if path.is_file()]
    return sha256(b"".join(path.read_bytes() for path in code + templates))


def stage(
    cache: Path, name: str, inputs: object, build: Callable[[Path], None], say: Callable[[str], None]
) -> Path:
    """The folder that ``build`` fills. It is reused only if it is complete and undamaged."""
    folder = cache / f"{name}-{sha256(json.dumps([inputs, code_digest()], sort_keys=True).encode())[:16]}"
    receipt = folder / _RECEIPT
    if receipt.exists() and receipt.read_bytes() == _contents(folder):
        say(f"{name}: unchanged, skipped")
        return folder
    say(f"{name}: running")
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    build(folder)
    receipt.write_bytes(_contents(folder))
    return folder


def _contents(folder: Path) -> bytes:
    files = sorted(path for path in folder.rglob("*") if path.is_file() and path.name != _RECEIPT)
    return json.dumps(
        {path.relative_to(folder).as_posix(): sha256(path.read_bytes()) for path in files}
    ).encode()
