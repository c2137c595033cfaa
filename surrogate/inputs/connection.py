"""``Connection``: one connection, checked. The names that most code needs with it are gathered here too."""

import inspect
import math
from collections.abc import Mapping
from functools import cached_property
from typing import Self

from pydantic import (
    ConfigDict,
    ValidationError,
    ValidatorFunctionWrapHandler,
    field_validator,
    model_validator,
)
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
    OneDesign,
    Values,
)
from surrogate.inputs.fields import (
    CHOICES,
    COUNTS,
    DECK_SIZES,
    INPUT_COLUMNS,
    INPUTS,
    LIMITS,
    REQUIRED_COLUMNS,
    YES_OR_NO,
    Fields,
)
from surrogate.notebook import html_table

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
    """One stud connection, in mm and MPa. An empty input takes the default that its description gives.

    An input may be text, as on the command line: "3/4in", "4ksi", "favourable", "20 ga". A class such as "C30/37"
    becomes its mean, f_ck + 8 MPa. Any other strength is a mean, unless ``f_c_basis`` says that it is specified.

    Parameters
    ----------
    {inputs}
    deck : str, optional
        One of ``list_decks``, for the sizes that are not given.

    Raises
    ------
    pydantic.ValidationError
        If an input cannot be read or is outside its limits, or the connection cannot be built.

    Examples
    --------
    >>> solid = studslip.Connection(d_mm=19, h_sc_mm=100, f_c_mpa=38)
    >>> in_deck = studslip.Connection(d_mm="3/4in", h_sc_mm="4in", f_c_mpa="C30/37", deck="ComFlor 60")
    >>> in_deck.d_mm, in_deck.f_c_mpa
    (19.05, 38.0)
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @model_validator(mode="wrap")
    @classmethod
    def _as_people_write_it(cls, given: object, validate: ValidatorFunctionWrapHandler) -> Self:
        """Accept inputs as text, such as "3/4in". It is parsed only if plain numbers and our own words fail."""
        if not isinstance(given, dict):
            return validate(given)
        if "deck" not in given:
            try:
                return validate(given)
            except ValidationError:
                if not _has_text(given):
                    raise
        try:
            inputs = with_deck(_from_text(given) if _has_text(given) else given)
        except InputError as error:
            _, column, cause = error.problems[0]
            raise _refusal(given.get(column), column or "deck", cause) from None
        return validate(inputs)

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
    def design(self) -> OneDesign:
        """The connection with its defaults filled in, as floats."""
        given = as_numbers(self)
        design = complete(given, FLOAT_OPS)
        for broken, column, cause in faults(given, design, FLOAT_OPS):
            if broken:
                raise _refusal(getattr(self, column), column, cause.format(**design._asdict()))
        return design

    def model_copy(self, *, update: Mapping[str, object] | None = None, deep: bool = False) -> Self:
        """Make a copy with other inputs, checked like a new connection.

        Parameters
        ----------
        update : mapping, optional
            The inputs that differ, in mm and MPa.
        deep : bool
            Without effect: a connection holds only numbers and words.

        Examples
        --------
        >>> pair = stud.model_copy(update={"n_r": 2})
        """
        return type(self)(**{**self.model_dump(exclude_unset=True), **(update or {})})

    def __repr_args__(self) -> list[tuple[str, object]]:
        return [(name, value) for name in INPUTS if (value := getattr(self, name)) is not None]

    def _repr_html_(self) -> str:
        rows = [
            (
                name,
                f"{value if name in CHOICES else format(value, 'g')} {INPUTS[name].unit}",
                INPUTS[name].help,
            )
            for name, value in self.__repr_args__()
        ]
        return html_table("Connection", rows, defaults_note(self.design.defaults))


def _parameters() -> str:
    """The inputs, as a docstring lists them."""
    lines = []
    for name, declared in INPUTS.items():
        words = ", ".join(f'"{word}"' for word in declared.words)
        kind = f"{{{words}}}" if words else "int" if declared.whole else "float"
        lines += [f"{name} : {kind}{', optional' * (not declared.required)}", f"    {declared.description}."]
    return "\n".join(lines)


Connection.__doc__ = inspect.cleandoc(Connection.__doc__ or "").replace("{inputs}", _parameters())


def _has_text(given: Mapping[str, object]) -> bool:
    return any(
        isinstance(value, str) and name in INPUTS and value not in INPUTS[name].words
        for name, value in given.items()
    )


def _from_text(given: Mapping[str, object]) -> dict[str, object]:
    from surrogate.inputs.from_text import from_text  # it brings pandas, which plain numbers do without

    return from_text(given)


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
