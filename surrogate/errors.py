"""Errors that are the user's to fix. The command line prints them without a traceback."""

from collections.abc import Iterable
from typing import NamedTuple

_PROBLEMS_SHOWN = 50


class Problem(NamedTuple):
    """One fault in an input. Rows count from 1; None means the input as a whole."""

    row: int | None
    column: str | None
    cause: str

    def __str__(self) -> str:
        place = [f"row {self.row}"] if self.row is not None else []
        place += [f"column {self.column}"] if self.column else []
        return f"{', '.join(place)}: {self.cause}" if place else self.cause


class InputError(ValueError):
    """Bad input, with every fault that was found.

    Parameters
    ----------
    problems : str or list of Problem
        A message, or the faults.

    Attributes
    ----------
    problems : list of Problem
        Each has a ``row`` from 1, a ``column`` and a ``cause``. The first two are None for a fault of the whole
        input.

    Examples
    --------
    >>> try:
    ...     predictor.predict([{"d_mm": 0.75, "h_sc_mm": 100, "f_c_mpa": 30}])
    ... except studslip.InputError as error:
    ...     print(error.problems[0])
    row 1, column d_mm: 0.75 is outside 6 to 40 mm; is it in inches?
    """

    def __init__(self, problems: str | Iterable[Problem]) -> None:
        self.problems = [Problem(None, None, problems)] if isinstance(problems, str) else list(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        lines = [str(problem) for problem in self.problems[:_PROBLEMS_SHOWN]]
        if len(self.problems) > _PROBLEMS_SHOWN:
            lines.append(f"and {len(self.problems) - _PROBLEMS_SHOWN} more")
        return "\n".join(lines)


class ModelError(InputError):
    """A model that is missing, damaged or of a newer format, or that failed a gate. It is an ``InputError``.

    Examples
    --------
    >>> try:
    ...     studslip.Predictor.load("examples")
    ... except studslip.ModelError as error:
    ...     print(error)
    examples is not a model folder: it has no manifest.json
    """
