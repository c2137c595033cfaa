"""The configuration of ``retrain``: a bundled name, or a TOML file."""

import re
import tomllib
from pathlib import Path

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from surrogate.errors import InputError, Problem
from surrogate.learn.emulator.tuning import Effort

FORMAT_VERSION = 1
_BUNDLED = Path(__file__).parents[1] / "configs"


class Gates(BaseModel):
    """What a new model must meet to take the place of the current one."""

    model_config = ConfigDict(frozen=True, extra="forbid", strict=True, allow_inf_nan=False)

    parity: float = Field(1e-3, ge=0)
    least_coverage: float = Field(0.8, ge=0, le=1)
    most_coverage: float = Field(0.99, ge=0, le=1)
    largest_fall: float = Field(1e-4, ge=0)
    largest_step: float = Field(0.01, ge=0)
    distillation_ratio: float | None = Field(None, ge=1)  # by default, it depends on ``distil_steps``
    distillation_allowance: float = Field(0.0, ge=0)
    error_allowance: float = 0.005  # another seed alone moves the error about this much


class Config(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", strict=True)

    format_version: int = Field(FORMAT_VERSION, ge=1)
    seed: int = Field(0, ge=0, lt=2**31)
    output: str = "runs/model"
    reuse_emulator: bool | None = None  # by default, only one that this seed and effort would give again
    emulator: Effort = Effort()
    gates: Gates = Gates()


def _bundled_names() -> list[str]:
    return sorted(path.stem for path in _BUNDLED.glob("*.toml"))


def config_name(name_or_path: str) -> str:
    """What MLflow calls the config. A user's own release.toml is ``file-release``, never ``release``."""
    if name_or_path in _bundled_names():
        return name_or_path
    return "file-" + re.sub(r"[^A-Za-z0-9_-]", "_", Path(name_or_path).stem)[:200]


def load_config(name_or_path: str) -> Config:
    names = _bundled_names()
    path = _BUNDLED / f"{name_or_path}.toml" if name_or_path in names else Path(name_or_path)
    if not path.is_file():
        raise InputError(f"the config {name_or_path!r} is neither a file nor one of {', '.join(names)}")
    content = path.read_bytes()
    try:
        fields = tomllib.loads(
            content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        )
    except ValueError as error:
        raise InputError(f"{path} is not TOML in UTF-8: {error}") from error
    if isinstance(version := fields.get("format_version"), int) and version > FORMAT_VERSION:
        raise InputError(f"{path} is a config of a newer format; upgrade studslip to read it")
    try:
        return Config.model_validate(fields)
    except ValidationError as error:
        faults = (f"{path}: {'.'.join(map(str, fault['loc']))}: {fault['msg']}" for fault in error.errors())
        raise InputError(Problem(None, None, fault) for fault in faults) from None
