"""The study file: its format, and reading it."""

import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Self

from pydantic import Field, ValidationError, field_validator, model_validator
from pydantic_core import ErrorDetails

from surrogate.errors import InputError, Problem
from surrogate.sensitivity.beta_table import BetaTable
from surrogate.sensitivity.maps import Map
from surrogate.sensitivity.part import Part, Settings, Table, Title
from surrogate.sensitivity.scatter import Scatter
from surrogate.sensitivity.sobol import Sobol
from surrogate.sensitivity.sweep import Sweep
from surrogate.sensitivity.unsafe import Unsafe

FORMAT_VERSION = 1
DEFAULT_STUDY = Path(__file__).with_name("default_study.toml")
MAX_PARTS = 30
_MAX_BYTES = 100_000
_KINDS = ("sobol", "sweep", "map", "unsafe", "beta_table", "scatter")


class Study(Table):
    format_version: int = FORMAT_VERSION
    title: Title = "Design-space study"
    seed: Annotated[int, Field(strict=True, ge=0)] = 1
    level: Annotated[float, Field(strict=True, gt=0, lt=1)] = 0.9
    connection: Settings = Field(default_factory=dict)
    sobol: tuple[Sobol, ...] = ()
    sweep: tuple[Sweep, ...] = ()
    map: tuple[Map, ...] = ()
    unsafe: tuple[Unsafe, ...] = ()
    beta_table: tuple[BetaTable, ...] = ()
    scatter: tuple[Scatter, ...] = ()

    @field_validator(*_KINDS, mode="before")
    @classmethod
    def _one_or_many(cls, given: object) -> object:
        return given if isinstance(given, list | tuple) else [given]

    @model_validator(mode="after")
    def _has_parts(self) -> Self:
        if not 1 <= (count := len(self.parts())) <= MAX_PARTS:
            raise ValueError(f"a study has 1 to {MAX_PARTS} parts ({', '.join(_KINDS)}), not {count}")
        return self

    def parts(self) -> dict[str, Part]:
        """Each part by its name, such as ``sweep_2``."""
        return {f"{kind}_{n}": part for kind in _KINDS for n, part in enumerate(getattr(self, kind), 1)}


def read_study(path: Path) -> tuple[Study, str]:
    """The study in a file, and the file's text."""
    try:
        with path.open("rb") as file:
            content = file.read(_MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    if len(content) > _MAX_BYTES:
        raise InputError(f"{path} is too large for a study: the limit is {_MAX_BYTES:,} bytes")
    try:
        text = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        settings = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not a TOML file in UTF-8: {error}") from error
    if "format_version" not in settings:
        raise InputError(f"{path}: a study starts with the line `format_version = {FORMAT_VERSION}`")
    return to_study(settings), text


def to_study(settings: Mapping[str, object]) -> Study:
    """Check a study's settings and build the ``Study``. Raises ``InputError`` naming each bad key."""
    version = settings.get("format_version", FORMAT_VERSION)
    if type(version) is not int or version < 1:
        raise InputError(f"format_version must be a whole number such as {FORMAT_VERSION}")
    if version > FORMAT_VERSION:
        raise InputError(
            f"the study has format {version}, newer than this release's {FORMAT_VERSION}: upgrade studslip"
        )
    try:
        return Study.model_validate(settings)
    except ValidationError as error:
        raise InputError(Problem(None, None, _cause(fault)) for fault in error.errors()) from None


def _cause(fault: ErrorDetails) -> str:
    place = "".join(f"_{key + 1}" if isinstance(key, int) else f".{key}" for key in fault["loc"])[1:]
    wording = {"missing": "is required", "tuple_type": "must be a list", "dict_type": "must be a table"}
    cause = wording.get(fault["type"], fault["msg"].removeprefix("Value error, ").removeprefix("Input "))
    return f"{place}: {cause}" if place else cause
