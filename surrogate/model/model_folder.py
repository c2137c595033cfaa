"""A model folder: its manifest, reading it with every hash checked, and putting one in another's place."""

import ctypes
import hashlib
import json
import os
import shutil
import sys
from pathlib import Path
from typing import Self

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from surrogate.errors import InputError, ModelError
from surrogate.model.domain import RANGE_NAMES

FORMAT_VERSION = 1
MANIFEST = "manifest.json"
GRAPHS = ("resistance.onnx", "slips.onnx", "curve.onnx")
TRAINING_TESTS, CV_PREDICTIONS, METRICS = "training_tests.csv", "cv_predictions.csv", "metrics.json"
# What ``Manifest.untested`` may name, with the words for each.
UNTESTED_KINDS = {"reentrant": "re-entrant deck", "holes": "studs in holes"}


class Manifest(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    format_version: int
    version: str  # a digest of the other fields, so it names the model and shows an edit
    seed: int
    solver_version: str
    solver_sha256: str  # of the FE runs' results
    data_sha256: dict[str, str]
    files_sha256: dict[str, str]
    training_domain: dict[str, tuple[float, float]]
    untested: list[str]  # kinds of connection that only FE runs stand behind
    multipliers: dict[str, float]  # interval level -> standard deviations

    def digest(self) -> str:
        return sha256(json.dumps(self.model_dump(exclude={"version"}), sort_keys=True).encode())[:12]

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if not {*GRAPHS, TRAINING_TESTS, CV_PREDICTIONS, METRICS} <= set(self.files_sha256):
            raise ValueError("it does not list every file")
        if any(Path(name).name != name for name in self.files_sha256):
            raise ValueError("it lists a file outside the folder")
        if set(self.training_domain) != set(RANGE_NAMES):
            raise ValueError("its training domain is incomplete")
        return self


class NewerFormatError(ModelError):
    """A model folder that a later release wrote."""


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def previous(folder: Path) -> Path:
    """Where the model that was last replaced is kept."""
    return folder.with_name(f".{folder.name}.previous")


def read(folder: Path) -> tuple[Manifest, dict[str, bytes]]:
    """The manifest and the content of every file that it lists."""
    if not folder.exists() and previous(folder.resolve()).is_dir():
        folder = previous(folder.resolve())  # a kill came between the two renames of ``install``
    try:
        fields = json.loads((folder / MANIFEST).read_bytes())
        if fields["format_version"] > FORMAT_VERSION:
            raise NewerFormatError(
                f"{folder} has model format {fields['format_version']}, newer than this release's "
                f"{FORMAT_VERSION}: upgrade studslip"
            )
        manifest = Manifest.model_validate(fields)
    except (FileNotFoundError, NotADirectoryError):
        raise ModelError(f"{folder} is not a model folder: it has no {MANIFEST}") from None
    except ModelError:
        raise
    except (OSError, ValueError, KeyError, TypeError, RecursionError) as error:
        cause = error.errors()[0]["msg"] if isinstance(error, ValidationError) else repr(error)
        raise ModelError(f"the model in {folder} is damaged: {MANIFEST} cannot be read ({cause})") from error
    if manifest.digest() != manifest.version:
        raise ModelError(f"the model in {folder} is damaged: {MANIFEST} was changed after it was written")
    files = {}
    for name, expected in manifest.files_sha256.items():
        try:
            files[name] = (folder / name).read_bytes()
        except OSError as error:
            raise ModelError(f"the model in {folder} is damaged: {name}: {error.strerror}") from error
        if sha256(files[name]) != expected:
            raise ModelError(f"the model in {folder} is damaged: {name} does not match its hash")
    return manifest, files


def check_replaceable(folder: Path) -> None:
    """Refuse a destination that holds anything but a model."""
    if folder.exists() and not (folder / MANIFEST).exists() and (folder.is_file() or any(folder.iterdir())):
        raise InputError(f"{folder} exists and is not a model folder: choose another output")


def install(candidate: Path, folder: Path) -> None:
    """Copy ``candidate`` to ``folder`` so that a reader or a kill finds one whole model, old or new."""
    folder = folder.resolve()
    check_replaceable(folder)
    staged, kept = folder.with_name(f".{folder.name}.staged"), previous(folder)
    shutil.rmtree(staged, ignore_errors=True)
    shutil.copytree(candidate, staged)
    for path in staged.iterdir():
        with path.open("rb+") as written:
            os.fsync(written.fileno())
    read(staged)
    if not folder.exists():
        staged.rename(folder)
        return
    shutil.rmtree(kept, ignore_errors=True)
    if _exchange(staged, folder):
        staged.rename(kept)
    else:
        folder.rename(kept)
        staged.rename(folder)


def _exchange(first: Path, second: Path) -> bool:
    """Swap two folders in one step, where the system can."""
    if sys.platform != "linux":
        return False
    at_cwd, rename_exchange = -100, 2
    swap = getattr(ctypes.CDLL(None), "renameat2", None)
    return swap is not None and swap(at_cwd, bytes(first), at_cwd, bytes(second), rename_exchange) == 0
