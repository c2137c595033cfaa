"""A model folder: its manifest, and reading it with every hash checked."""

import hashlib
import json
from pathlib import Path
from typing import Self

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from surrogate.errors import ModelError
from surrogate.inputs.fields import INPUTS
from surrogate.model import format_1
from surrogate.model.domain import QUANTITIES
from surrogate.model.features import FEATURES
from surrogate.model.nearness import Tested
from surrogate.model.unknowns import Range
from surrogate.model.untested import UNTESTED

FORMAT_VERSION = 3
MANIFEST = "manifest.json"
GRAPHS = ("resistance.onnx", "slips.onnx", "curve.onnx")
LAYERS = "layers.npz"  # the slips graph again, for one connection; a model works without it
TRAINING_TESTS = "training_tests.csv"
CV_PREDICTIONS = "cv_predictions.csv"
METRICS = "metrics.json"
CARD = "MODEL_CARD.md"
REPORT = "report.html"
# What ``Manifest.untested`` may name, with the words for each.
UNTESTED_KINDS = {name: kind.words for name, kind in UNTESTED.items()}
_MOST_READS = 100


class Manifest(BaseModel):
    """A model folder's manifest: its version, files, inputs and training domain."""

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
    # Format 1 implies the rest, and later formats must state them.
    inputs: dict[str, tuple[str | int, ...] | None] = (
        format_1.INPUTS
    )  # with the words or counts that it knows
    features: tuple[str, ...] = format_1.FEATURES  # in the order that the graphs take them
    laboratories: tuple[str, ...] = ()  # the graphs number them from 1, and 0 is a new one
    tested: tuple[Tested, ...] = ()  # each kind of connection that tests stand behind
    # From format 3: for each laboratory, the range of its restraint and of its toughness.
    unknowns: dict[str, dict[str, Range]] = {}

    def digest(self) -> str:
        """The hash of the manifest's other fields, which ``version`` must equal."""
        covered = self.model_dump(include=format_1.DIGESTED if self.format_version == 1 else None)
        covered.pop("version", None)
        if self.format_version == 2:
            del covered["unknowns"]
        return sha256(json.dumps(covered, sort_keys=True).encode())[:12]

    def unknown_names(self) -> list[str]:
        """The inputs, words, features and ranges that it names and this release lacks."""
        unknown = [name for name in self.features if name not in FEATURES]
        unknown += [name for name in self.training_domain if name not in QUANTITIES]
        for name, values in self.inputs.items():
            if name not in INPUTS:
                unknown.append(name)
            else:
                unknown += [
                    f"{name}={value}" for value in values or () if value not in INPUTS[name].every_value
                ]
        return unknown

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if not {*GRAPHS, TRAINING_TESTS, CV_PREDICTIONS, METRICS} <= set(self.files_sha256):
            raise ValueError("it does not list every file")
        if any(Path(name).name != name for name in self.files_sha256):
            raise ValueError("it lists a file outside the folder")
        if self.format_version > 1:
            if not {"inputs", "features"} <= self.model_fields_set:
                raise ValueError("it does not name its inputs and features")
        elif set(self.training_domain) != set(format_1.RANGES):
            raise ValueError("its training domain is incomplete")
        elif (
            self.inputs != format_1.INPUTS
            or self.features != format_1.FEATURES
            or self.laboratories
            or self.tested
        ):
            raise ValueError("its inputs or features are not those of format 1")
        if set(self.unknowns) != set(self.laboratories if self.format_version > 2 else ()):
            raise ValueError("its estimates are not those of its laboratories")
        return self


class NewerFormatError(ModelError):
    """A model folder that a later release wrote."""


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def previous(folder: Path) -> Path:
    """Where the model that was last replaced is kept."""
    return folder.with_name(f".{folder.name}.previous")


def staged(folder: Path) -> Path:
    """Where a new model waits while it is being installed."""
    return folder.with_name(f".{folder.name}.staged")


def read(folder: Path) -> tuple[Manifest, dict[str, bytes]]:
    """The manifest and the content of every file that it lists: one whole model, even during an install."""
    for _ in range(_MOST_READS - 1):
        before = _identity(folder)
        try:
            return _read_once(_holder(folder))
        except ModelError:
            # Files of two models do not match one manifest. That is damage only if no swap came between.
            if _identity(folder) == before:
                raise
    return _read_once(_holder(folder))


def _holder(folder: Path) -> Path:
    """``folder``, or the replaced model while an install is between its two renames, or was killed there."""
    if not folder.exists() and staged(folder.resolve()).is_dir() and previous(folder.resolve()).is_dir():
        return previous(folder.resolve())
    return folder


def _identity(folder: Path) -> tuple[int, int] | None:
    """A value that changes when another folder is renamed to this one's name."""
    try:
        status = _holder(folder).stat()
    except OSError:
        return None
    return status.st_ino, status.st_ctime_ns


def read_manifest(folder: Path) -> Manifest:
    """The manifest, checked against its own digest. The files that it lists are not read."""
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
    if unknown := manifest.unknown_names():
        raise NewerFormatError(
            f"{folder} needs {', '.join(unknown)}, which this release lacks: upgrade studslip"
        )
    return manifest


def _read_once(folder: Path) -> tuple[Manifest, dict[str, bytes]]:
    manifest = read_manifest(folder)
    files = {}
    for name, expected in manifest.files_sha256.items():
        try:
            files[name] = (folder / name).read_bytes()
        except OSError as error:
            raise ModelError(f"the model in {folder} is damaged: {name}: {error.strerror}") from error
        if sha256(files[name]) != expected:
            raise ModelError(f"the model in {folder} is damaged: {name} does not match its hash")
    return manifest, files
