"""One variable's range, as a sweep or a map steps through it."""

from collections.abc import Sequence
from typing import Annotated, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, SkipValidation, model_validator

from surrogate.sensitivity import variables
from surrogate.sensitivity.part import Table

MAX_POINTS = 201


class Axis(Table):
    """A continuous variable, its range, and the number of even steps through it."""

    variable: str
    range: SkipValidation[Sequence[float]]  # checked below, in the variable's own words
    points: Annotated[int, Field(strict=True, ge=2, le=MAX_POINTS)] = 61

    @model_validator(mode="after")
    def _is_a_range(self) -> Self:
        variables.check_names([self.variable])
        if self.variable in variables.DISCRETE:
            raise ValueError(f"{self.variable} has no range: repeat the part with each value in `connection`")
        variables.checked_range(self.variable, self.range)
        return self

    def steps(self) -> NDArray[np.float64]:
        return np.linspace(self.range[0], self.range[1], self.points)
