"""The inputs that a model can use, and its refusal of any other. It never ignores one."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from surrogate.errors import Problem
from surrogate.inputs.declaration import Input
from surrogate.inputs.defaults import is_default
from surrogate.inputs.design import Design, Mask
from surrogate.inputs.fields import INPUTS

# Each input that a model uses, with the words or counts that it knows, or None if it takes any value.
KnownInputs = Mapping[str, Sequence[str | int] | None]


class _Gap(NamedTuple):
    """An input of which a model knows only some values."""

    input: Input
    known: tuple[float, ...]  # as ``Design`` holds them; none if only its default, which is no constant

    def is_met_by(self, c: Design) -> Mask:
        if not self.known:
            return np.logical_not(is_default(c.defaults, self.input.name))
        values = getattr(c, self.input.quantity)
        unknown = values != self.known[0]
        for code in self.known[1:]:
            unknown = unknown & (values != code)
        if self.input.scope != "always" and not self.input.words:
            return unknown & (values != 0)  # where it has no meaning
        return unknown


class Scope:
    """Tells which connections a model cannot answer for."""

    def __init__(self, known: KnownInputs) -> None:
        self._gaps = []
        for name, declared in INPUTS.items():
            if name not in known:
                default = declared.default_code
                self._gaps.append(_Gap(declared, () if default is None else (default,)))
            elif (values := known[name]) is not None and set(values) != set(declared.every_value):
                words = list(declared.words)
                codes = [words.index(value) if isinstance(value, str) else value for value in values]
                self._gaps.append(_Gap(declared, tuple(codes)))

    def unusable(self, c: Design) -> list[tuple[str, Mask]]:
        """``refusals`` as conditions, for ``export`` to trace: each input to blame, with the rows."""
        found: list[tuple[str, Mask]] = []
        for gap in self._gaps:
            if gap.input.name == "concrete_type":
                found.append(("density_kg_m3", gap.is_met_by(c) & is_default(c.defaults, "concrete_type")))
            found.append((gap.input.name, gap.is_met_by(c)))
        return found

    def refusals(self, c: Design) -> list[Problem]:
        """A problem for each input that the model cannot use: by row from 1, or without a row for floats."""
        if not isinstance(c.d_mm, np.ndarray):
            return [_problem(None, gap, c) for gap in self._gaps if gap.is_met_by(c)]
        problems = [
            _problem(row + 1, gap, Design._make(np.asarray(values)[row] for values in c))
            for gap in self._gaps
            for row in np.flatnonzero(gap.is_met_by(c)).tolist()
        ]
        return sorted(problems, key=lambda problem: problem.row or 0)


def _problem(row: int | None, gap: _Gap, c: Design) -> Problem:
    name = gap.input.name
    words = list(gap.input.words)

    def shown(code: float) -> str:
        return words[int(code)] if words else f"{code:g}"

    known = " or ".join(map(shown, gap.known)) or "its default"
    asked = f"{name}={shown(getattr(c, gap.input.quantity))}"
    cause = f"this model cannot predict {asked}: it knows only {known}"
    if name == "concrete_type" and is_default(c.defaults, name):
        return Problem(row, "density_kg_m3", f"{c.density_kg_m3:g} kg/m³ is lightweight, and {cause}")
    return Problem(row, name, cause)
