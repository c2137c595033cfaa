"""Turn errors that the user can fix into one message on stderr and exit status 2."""

import os
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn

import typer

from pipelines.extras import missing_extra
from surrogate.errors import InputError, Problem

_LINES_ON_A_TERMINAL = 100
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def say(message: str) -> None:
    """Progress or a summary, on stderr so that stdout holds only the result."""
    typer.echo(_CONTROL.sub("?", message), err=True)


def warn(message: str) -> None:
    say(f"Warning: {message}")


@contextmanager
def reporting(extra: str | None = None) -> Iterator[None]:
    """Run a command, which needs ``extra``, with plain warnings and no traceback for bad input."""
    try:
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            yield
        sys.stdout.flush()
    except BrokenPipeError:
        # The pipe was closed early, as by `| head`. Python would complain again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except InputError as error:
        _refuse(error.problems)
    except OSError as error:
        cause = f"{error.filename}: {error.strerror}" if error.filename else str(error)
        _refuse([Problem(None, None, cause)])
    except ImportError as error:
        if (advice := missing_extra(error, extra)) is None:
            raise
        _refuse([Problem(None, None, advice)])
    except ValueError as error:
        from pydantic import ValidationError

        if not isinstance(error, ValidationError):
            raise
        _refuse([Problem(None, ".".join(map(str, e["loc"])), e["msg"]) for e in error.errors()])


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    warn(str(message))


def _refuse(problems: list[Problem]) -> NoReturn:
    lines = [str(problem) for problem in problems]
    if sys.stderr.isatty() and len(lines) > _LINES_ON_A_TERMINAL:
        rest = len(lines) - _LINES_ON_A_TERMINAL
        lines[_LINES_ON_A_TERMINAL:] = [f"and {rest} more; add `2> problems.txt` to list them all"]
    say(f"Error: {lines[0]}" if len(lines) == 1 else "\n  ".join(["Error:", *lines]))
    raise typer.Exit(2)
