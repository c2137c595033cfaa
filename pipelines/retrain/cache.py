"""Skipping a stage whose inputs and code have not changed."""

import json
import shutil
import uuid
from collections.abc import Callable
from pathlib import Path

import pipelines
import surrogate
from surrogate.model.model_folder import sha256

_RECEIPT = ".receipt.json"


def code_digest() -> str:
    """A hash of all the source and the templates."""
    roots = [Path(package.__file__ or "").parent for package in (surrogate, pipelines)]
    code = [path for root in roots for path in sorted(root.rglob("*.py"))]
    templates = [path for path in sorted((roots[0] / "output" / "templates").rglob("*")) if path.is_file()]
    return sha256(b"".join(path.read_bytes() for path in code + templates))


def stage(
    cache: Path, name: str, inputs: object, build: Callable[[Path], None], say: Callable[[str], None]
) -> Path:
    """The folder that ``build`` fills. It is reused only if it is complete and undamaged."""
    folder = cache / f"{name}-{sha256(json.dumps([inputs, code_digest()], sort_keys=True).encode())[:16]}"
    if _is_whole(folder):
        say(f"{name}: unchanged, skipped")
        return folder
    say(f"{name}: running")
    if folder.exists():
        # Users are sent here to look at a rejected model, and may have worked on it.
        changed = folder.rename(folder.with_name(f"{folder.name}.changed-{uuid.uuid4().hex[:8]}"))
        say(f"{name}: its stored result had been changed, and is now {changed}")
    draft = cache / f".draft-{name}"
    shutil.rmtree(draft, ignore_errors=True)
    draft.mkdir(parents=True)
    build(draft)
    files = sorted(path for path in draft.rglob("*") if path.is_file())
    hashes = {path.relative_to(draft).as_posix(): sha256(path.read_bytes()) for path in files}
    (draft / _RECEIPT).write_text(json.dumps(hashes), encoding="utf-8")
    return draft.rename(folder)


def _is_whole(folder: Path) -> bool:
    """Whether every file that the stage wrote is as it was. Files that were added since do no harm."""
    try:
        hashes = json.loads((folder / _RECEIPT).read_bytes())
        return all(sha256((folder / name).read_bytes()) == digest for name, digest in hashes.items())
    except (OSError, ValueError, AttributeError):
        return False
