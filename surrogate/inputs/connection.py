"""``Connection``: one connection, checked. The names that most code needs with it are gathered here too."""

import math
from collections.abc import Mapping
from functools import cached_property
from typing import Any, Self

from pydantic import ConfigDict, ValidationError, field_validator, model_validator
from pydantic_core import InitErrorDetails, PydanticCustomError

from surrogate.errors import InputError
from surrogate.inputs.checks import faults, limit_cause
from surrogate.inputs.decks import with_deck
from surrogate.inputs.defaults import DEFAULT_BITS, complete, defaults_note, is_default
from surrogate.inputs.design import (
    CENTRAL,
    FAVOURABLE,
    FLOAT_OPS,
    HEAD_DIAMETER_OVER_D,
    REENTRANT,
    SOLID,
    STAGGERED,
    TRAPEZOIDAL,
    UNFAVOURABLE,
    Design,
    Values,
)
from surrogate.inputs.fields import (
    CHOICES,
    COUNTS,
    DECK_SIZES,
    INPUT_COLUMNS,
    LIMITS,
    REQUIRED_COLUMNS,
    YES_OR_NO,
    Fields,
)

__all__ = [
    "CENTRAL",
    "CHOICES",
    "COUNTS",
    "DECK_SIZES",
    "DEFAULT_BITS",
    "FAVOURABLE",
    "HEAD_DIAMETER_OVER_D",
    "INPUT_COLUMNS",
    "LIMITS",
    "REENTRANT",
    "REQUIRED_COLUMNS",
    "SOLID",
    "STAGGERED",
    "TRAPEZOIDAL",
    "UNFAVOURABLE",
    "Connection",
    "Design",
    "Values",
    "as_numbers",
    "defaults_note",
    "is_default",
]

_NOTHING_GIVEN = dict.fromkeys(INPUT_COLUMNS, math.nan)


class Connection(Fields):
    """One stud connection, in mm and MPa. An empty input takes the default that its description gives."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _sizes_from_deck(cls, given: object) -> object:
        if not isinstance(given, dict) or "deck" not in given:
            return given
        try:
            return with_deck(given)
        except InputError as error:
            _, column, cause = error.problems[0]
            raise _refusal(given.get(column), column or "deck", cause) from None

    @field_validator(*YES_OR_NO, mode="before")
    @classmethod
    def _yes_or_no(cls, value: object) -> object:
        if isinstance(value, bool):
            return "yes" if value else "no"
        return value

    @field_validator(*LIMITS, mode="before")
    @classmethod
    def _not_a_truth_value(cls, value: object) -> object:
        if isinstance(value, bool):
            raise PydanticCustomError("number", "is not a number")
        return value

    @model_validator(mode="after")
    def _can_be_built(self) -> Self:
        _ = self.design
        return self

    @cached_property
    def design(self) -> Design:
        """The connection with its defaults filled in, as floats."""
        given = as_numbers(self)
        design = complete(given, FLOAT_OPS)
        for broken, column, cause in faults(given, design, FLOAT_OPS):
            if broken:
                raise _refusal(getattr(self, column), column, cause.format(**design._asdict()))
        return design

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """A copy with ``update`` applied, checked like a new connection."""
        return type(self)(**{**self.model_dump(exclude_unset=True), **(update or {})})


def as_numbers(connection: Connection) -> dict[str, float]:
    """Every input as it was given, with words coded and NaN for empty. Refuses one outside its limits."""
    given = _NOTHING_GIVEN.copy()
    for name, value in vars(connection).items():
        if value is None or (value == 0 and name in DECK_SIZES):
            continue
        if name in CHOICES:
            given[name] = CHOICES[name].index(value)
        elif name in LIMITS:
            low, high = LIMITS[name]
            if not low <= value <= high:
                raise _refusal(value, name, limit_cause(name, min(max(value, -1e300), 1e300)))
            given[name] = value
    return given


def _refusal(value: object, column: str, cause: str) -> ValidationError:
    error = PydanticCustomError("connection", "{cause}", {"cause": cause})
    details = InitErrorDetails(type=error, loc=(column,), input=value)
    return ValidationError.from_exception_data("Connection", [details])
