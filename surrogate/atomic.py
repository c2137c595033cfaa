"""Writing a file so that a reader, or a kill, sees either the old content or all of the new."""

import os
import shutil
import stat
import sys
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import IO, Protocol

_ACCESS_LIST = "system.posix_acl_access"
_MOST_LINKS = 40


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
    """Yield a draft path, with the same suffix, that takes the place of ``path`` if the block succeeds.

    A file that is replaced keeps its permissions. A pipe, a device or /dev/stdout is added to, never replaced.
    """
    if _is_stream(path):
        with tempfile.TemporaryDirectory() as folder:
            draft = Path(folder) / f"draft{path.suffix}"
            yield draft
            with draft.open("rb") as content:
                _send(content, path)
        return
    target = path.resolve()
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".draft-{uuid.uuid4().hex[:8]}{target.suffix}")
    try:
        if target.is_file():
            draft.touch(0o600)  # private, until it takes the old file's permissions
        yield draft
        with draft.open("rb+") as written:
            os.fsync(written.fileno())
        if guard := _guard.get():
            guard.check_write(path, draft)
        if target.is_file():
            copy_permissions(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def spooled(path: Path | None) -> Iterator[IO[bytes]]:
    """Yield a file whose content goes to ``path``, or to stdout, if the block succeeds.

    It has no name until then, so a long job that is killed leaves no draft behind.
    """
    if path is None or _is_stream(path):
        with tempfile.TemporaryFile() as spool:
            yield spool
            spool.seek(0)
            _send(spool, path)
        return
    with _nameless_file(next(folder for folder in path.resolve().parents if folder.exists())) as spool:
        yield spool
        spool.seek(0)
        with replacing(path) as draft:
            if not _linked(spool, draft):
                with draft.open("wb") as file:
                    shutil.copyfileobj(spool, file, 1 << 20)


def _nameless_file(folder: Path) -> IO[bytes]:
    try:
        return os.fdopen(os.open(folder, os.O_TMPFILE | os.O_RDWR, 0o666), "w+b")
    except (OSError, AttributeError):  # only Linux has files that can be named later
        return tempfile.TemporaryFile(dir=folder)


def _linked(file: IO[bytes], name: Path) -> bool:
    """Give a name to an open temporary file that has none, which saves copying it."""
    other = name.with_name(f"{name.name}-link")
    with suppress(OSError, NotImplementedError, AttributeError):
        if name.exists():
            os.fchmod(file.fileno(), stat.S_IMODE(name.stat().st_mode))
        # Only with a folder's descriptor does Python follow the link. A full path makes any descriptor do.
        os.link(f"/proc/self/fd/{file.fileno()}", other, src_dir_fd=file.fileno())
        other.replace(name)
        return True
    return False


def copy_permissions(old: Path, new: Path) -> None:
    """Give ``new`` the permissions of ``old``, never granting access to anyone who lacked it."""
    status = old.stat()
    mode = stat.S_IMODE(status.st_mode)
    if new.stat().st_gid != status.st_gid:
        try:
            os.chown(new, -1, status.st_gid)
        except OSError:
            mode &= ~stat.S_IRWXG  # the rights of one group must not pass to another
    with suppress(OSError, AttributeError):  # only root may give a file away
        os.chown(new, status.st_uid, -1)
    with suppress(OSError, AttributeError):  # most files have no access list, and only Linux has these calls
        os.setxattr(new, _ACCESS_LIST, os.getxattr(old, _ACCESS_LIST))
    with suppress(PermissionError):  # some drives have no permissions to set
        new.chmod(mode)


def _descriptor(path: Path) -> int | None:
    """The open file of ours that a name such as /dev/stdout or /dev/fd/3 stands for."""
    for _ in range(_MOST_LINKS):
        folder = Path(os.path.realpath(path.parent))
        if path.name.isdigit() and folder in (Path("/dev/fd"), Path(f"/proc/{os.getpid()}/fd")):
            return int(path.name)
        if not path.is_symlink():
            break
        path = folder / path.readlink()
    return None


def _is_stream(path: Path) -> bool:
    return _descriptor(path) is not None or (path.exists() and not path.is_file() and not path.is_dir())


def _send(content: IO[bytes], path: Path | None) -> None:
    """Copy the content to a stream, or to stdout.

    An open descriptor is written to directly: opening its name anew would empty the file behind it.
    """
    sys.stdout.flush()
    if path is not None:
        descriptor = _descriptor(path)
        with path.open("wb") if descriptor is None else os.fdopen(os.dup(descriptor), "wb") as stream:
            shutil.copyfileobj(content, stream)
    elif hasattr(sys.stdout, "buffer"):
        shutil.copyfileobj(content, sys.stdout.buffer)
    else:
        sys.stdout.write(content.read().decode())
    sys.stdout.flush()


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 text atomically."""
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8", newline="")
