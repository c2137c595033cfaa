"""Writing a file so that a reader, or a kill, sees either the old content or all of the new."""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Protocol


class Guard(Protocol):
    """Follows the files that one piece of work reads and writes."""

    def note_read(self, path: Path) -> None: ...

    def check_write(self, path: Path, draft: Path) -> None:
        """Raise to keep ``draft`` from taking the place of ``path``."""


_guard: ContextVar[Guard | None] = ContextVar("guard", default=None)


@contextmanager
def guarded_by(guard: Guard) -> Iterator[None]:
    token = _guard.set(guard)
    try:
        yield
    finally:
        _guard.reset(token)


def note_read(path: Path) -> None:
    """Say that ``path`` is an input, so that the command that is running will not write over it."""
    if guard := _guard.get():
        guard.note_read(path)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a draft path, with the same suffix, that takes the place of ``path`` if the block succeeds."""
    if path.exists() and not path.is_file() and not path.is_dir():
        yield path  # a pipe or a device is written to, never replaced
        return
    target = path.resolve()
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".draft-{uuid.uuid4().hex[:8]}{target.suffix}")
    try:
        yield draft
        with draft.open("rb+") as written:
            os.fsync(written.fileno())
        if guard := _guard.get():
            guard.check_write(path, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 text atomically."""
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8", newline="")
