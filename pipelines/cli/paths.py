"""Refuse an output that would overwrite an input or a model's file, or share a file with another output.

An option is an output if its flag is in ``_OUTPUTS`` or ends in ``-out``; any other ``Path`` is an input.
Paths on the command line are checked before any work. Others, such as a record that a table names or a
file in an output folder, are checked when ``surrogate.atomic`` is about to write it.
"""

import filecmp
import functools
import inspect
import itertools
import os
import stat
import sys
from collections.abc import Callable
from pathlib import Path
from typing import IO, NamedTuple, get_args

from pipelines.stored import is_campaign_file, is_model_file
from surrogate import atomic
from surrogate.errors import InputError

_OUTPUTS = ("--output", "--plot", "--export", "--summary", "--vtk")

# A file that exists is known by its device and inode, whatever it is called; any other by its full path.
_Identity = tuple[int, int] | str


class _Given(NamedTuple):
    flag: str
    path: Path

    def __str__(self) -> str:
        return f"{self.flag} {self.path}"


def is_output(flag: str) -> bool:
    return flag in _OUTPUTS or flag.endswith("-out")


def with_paths_guarded(command: Callable[..., None]) -> Callable[..., None]:
    """Wrap a Typer command so that it refuses to write over its inputs, or twice to one file."""
    flags = {name: _flag(parameter) for name, parameter in inspect.signature(command).parameters.items()}

    @functools.wraps(command)
    def guarded(**values: object) -> None:
        given = [
            _Given(flags[name], path)
            for name, value in values.items()
            for path in (value if isinstance(value, list | tuple) else [value])
            if isinstance(path, Path)
        ]
        guard = _Guard(given)
        guard.check_command_line()
        with atomic.guarded_by(guard):
            command(**values)

    return guarded


class _Guard:
    def __init__(self, given: list[_Given]) -> None:
        self._outputs = [each for each in given if is_output(each.flag) and str(each.path) != "-"]
        self._inputs: dict[_Identity, Path] = {}
        self._written: set[_Identity] = set()
        for each in given:
            if not is_output(each.flag):
                self.note_read(each.path)

    def note_read(self, path: Path) -> None:
        if str(path) == "-":
            if redirected := _redirected(sys.stdin):
                self._inputs[redirected] = Path("stdin")
        elif path.is_file():
            self._inputs[_identity(path)] = path

    def check_command_line(self) -> None:
        # A device such as /dev/null takes any number of results.
        outputs = [each for each in self._outputs if not _is_stream(each.path)]
        for output in outputs:
            self._check_target(output.path, str(output))
            if is_campaign_file(output.path):
                raise InputError(f"{output} is a file of an FE campaign: choose another name")
            for path in self._inputs.values():
                if is_model_file(path) and _identity(path.resolve().parent) == _identity(output.path):
                    raise InputError(f"{output} would replace the input {path}: read a copy of it instead")
        targets = [(str(output), _identity(output.path)) for output in outputs]
        prints = all(output.flag != "--output" for output in self._outputs)
        if prints and (redirected := _redirected(sys.stdout)):
            if redirected in self._inputs:
                raise InputError(f"stdout goes to the input {self._inputs[redirected]}: choose another name")
            targets.append(("stdout", redirected))
        for (first, one), (second, other) in itertools.combinations(targets, 2):
            if one == other:
                raise InputError(f"{first} and {second} are the same file: give each its own name")

    def check_write(self, path: Path, draft: Path) -> None:
        if path.is_file() and filecmp.cmp(path, draft, shallow=False):
            return  # nothing is lost, as when a study is run again from its own copy
        self._check_target(path, str(path))
        if _identity(path) in self._written:
            raise InputError(f"two results would be written to {path}: give each its own name")
        if any(_identity(path) == _identity(output.path) for output in self._outputs):
            self._written.add(_identity(draft))

    def _check_target(self, path: Path, label: str) -> None:
        if overwritten := self._inputs.get(_identity(path)):
            raise InputError(f"{label} would overwrite the input {overwritten}: choose another name")
        if is_model_file(path):
            raise InputError(f"{label} is a file of a model: choose another name")


def _flag(parameter: inspect.Parameter) -> str:
    """The long flag that Typer gives a parameter. Inside ``Annotated``, the first name is held as the default."""
    for declared in get_args(parameter.annotation)[1:]:
        names = (getattr(declared, "default", None), *(getattr(declared, "param_decls", None) or ()))
        for name in names:
            if isinstance(name, str) and name.startswith("--"):
                return name
    return "--" + parameter.name.replace("_", "-")


def _identity(path: Path) -> _Identity:
    full = os.path.realpath(path)
    try:
        status = Path(full).stat()
    except OSError:
        return os.path.normcase(full)
    return status.st_dev, status.st_ino


def _is_stream(path: Path) -> bool:
    return path.exists() and not path.is_file() and not path.is_dir()


def _redirected(stream: IO[str]) -> _Identity | None:
    """The file that the shell has put behind ``stream``, if there is one."""
    try:
        status = os.fstat(stream.fileno())
    except (OSError, ValueError):
        return None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None
