"""Putting a new model in the place of an old one, and losing nothing.

A reader, or a kill, finds one whole model at every moment. Only files that are proved to be a replaced
model's are ever deleted: whatever else a user keeps in the folder moves to the folder that takes its name.
"""

import ctypes
import glob
import itertools
import os
import shutil
import sys
import uuid
from pathlib import Path

from filelock import BaseFileLock, FileLock

from surrogate.atomic import copy_permissions
from surrogate.errors import InputError, ModelError
from surrogate.model import model_folder
from surrogate.model.model_folder import CARD, MANIFEST, REPORT, Manifest


def check_replaceable(folder: Path) -> None:
    """Refuse a destination unless it is new, empty, or holds a model whose manifest matches its digest."""
    folder = folder.resolve()
    if not folder.exists() or (folder.is_dir() and not any(folder.iterdir())):
        return
    try:
        model_folder.read_manifest(folder)
    except model_folder.NewerFormatError:
        raise
    except ModelError as error:
        raise InputError(
            f"{folder} exists and is not a model folder that can be verified: move it away, or choose "
            f"another output ({error})"
        ) from error
    for needed in (model_folder.previous(folder), model_folder.staged(folder)):
        if needed.is_symlink() or needed.is_file():
            raise InputError(f"{needed} is in the way of replacing the model in {folder}: move it away")


def lock(folder: Path) -> BaseFileLock:
    """Hold this to keep every other install out of ``folder``. The thread that holds it may take it again."""
    folder = folder.resolve()
    folder.parent.mkdir(parents=True, exist_ok=True)
    return FileLock(folder.with_name(f".{folder.name}.install-lock"), is_singleton=True)


def install(candidate: Path, folder: Path) -> None:
    """Copy the model in ``candidate`` to ``folder``. The one that it replaces is kept beside it."""
    folder = folder.resolve()
    staged = model_folder.staged(folder)
    with lock(folder):
        check_replaceable(folder)
        _clear_up(folder)
        _stage(candidate, folder)
        if folder.exists() and not any(folder.iterdir()):
            folder.rmdir()
        if folder.exists():
            _swap(folder)
        else:
            staged.rename(folder)
        _clear_up(folder)


def _stage(candidate: Path, folder: Path) -> None:
    """Copy the new model beside its destination, with the old model's permissions.

    The copy gets the staged name only once it is whole and verified.
    """
    copy = folder.with_name(f".{folder.name}.copy-{uuid.uuid4().hex}")
    old = next((path for path in (folder, model_folder.previous(folder)) if path.is_dir()), None)
    copy.mkdir(0o700 if old else 0o777)
    try:
        for name in _own_names(model_folder.read_manifest(candidate)):
            if (candidate / name).exists():
                shutil.copyfile(candidate / name, copy / name)
                with (copy / name).open("rb+") as written:
                    os.fsync(written.fileno())
                if old and (like := next(filter(Path.is_file, (old / name, old / MANIFEST)), None)):
                    copy_permissions(like, copy / name)
        model_folder.read(copy)
        if old:
            copy_permissions(old, copy)
        copy.rename(model_folder.staged(folder))
    finally:
        shutil.rmtree(copy, ignore_errors=True)


def _swap(folder: Path) -> None:
    staged = model_folder.staged(folder)
    previous = model_folder.previous(folder)
    if previous.exists():
        previous.rename(_retired(folder))
    if _exchange(staged, folder):
        _move_users_files(staged, folder)
        staged.rename(previous)
    else:
        folder.rename(previous)
        # Until the last rename, the staged folder tells the next install that this one must be undone.
        _move_users_files(previous, staged)
        staged.rename(folder)


def _clear_up(folder: Path) -> None:
    """Remove what an install leaves beside ``folder``, wherever it stopped."""
    staged = model_folder.staged(folder)
    previous = model_folder.previous(folder)
    for copy in folder.parent.glob(f".{glob.escape(folder.name)}.copy-{'[0-9a-f]' * 32}"):
        shutil.rmtree(copy)
    if staged.is_dir() and not folder.exists() and previous.is_dir():
        previous.rename(folder)  # killed between the two renames
    _discard(staged, heir=folder if folder.exists() else previous)
    _discard(_retired(folder), heir=previous)


def _retired(folder: Path) -> Path:
    """Where the model before last waits to be deleted."""
    return folder.with_name(f".{folder.name}.retired")


def _discard(old: Path, heir: Path) -> None:
    """Delete the model in ``old``. All else, a file that was edited included, goes to ``heir``."""
    if old.is_symlink() or not old.is_dir():
        return
    for name in _unchanged_names(old):
        (old / name).unlink(missing_ok=True)
    for path in list(old.iterdir()):
        _move(path, heir)
    old.rmdir()


def _own_names(manifest: Manifest) -> list[str]:
    """The names of a model's own files, with the manifest last, so a half-deleted folder is still recognised."""
    return [*manifest.files_sha256, CARD, REPORT, MANIFEST]


def _unchanged_names(folder: Path) -> list[str]:
    try:
        manifest = model_folder.read_manifest(folder)
    except ModelError:
        return []
    present = [name for name in _own_names(manifest) if (folder / name).is_file()]
    hashes = manifest.files_sha256
    return [
        name
        for name in present
        if name not in hashes or model_folder.sha256((folder / name).read_bytes()) == hashes[name]
    ]


def _move_users_files(old: Path, new: Path) -> None:
    own = _own_names(model_folder.read_manifest(old))
    for path in list(old.iterdir()):
        if path.name not in own:
            _move(path, new)


def _move(path: Path, folder: Path) -> None:
    """Move a file into ``folder``, as ``NAME.kept-1.SUFFIX`` if its name is taken there."""
    if not folder.exists():
        folder.mkdir(0o700)
        copy_permissions(path.parent, folder)
    numbered = (f"{path.stem}.kept-{number}{path.suffix}" for number in itertools.count(1))
    free = next(name for name in itertools.chain([path.name], numbered) if not os.path.lexists(folder / name))
    path.rename(folder / free)


def _exchange(first: Path, second: Path) -> bool:
    """Swap two folders in one step, where the system can."""
    if sys.platform != "linux":
        return False
    at_cwd = -100
    rename_exchange = 2
    swap = getattr(ctypes.CDLL(None), "renameat2", None)
    return swap is not None and swap(at_cwd, bytes(first), at_cwd, bytes(second), rename_exchange) == 0
