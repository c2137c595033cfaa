"""What the five kinds of study have in common: their settings, and the section that each returns."""

from abc import abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple

import pandas as pd
from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator

from surrogate.inputs.design import Values
from surrogate.model.predictor import Predictor
from surrogate.rules import RULES
from surrogate.sensitivity import variables


def _checked_settings(settings: dict[str, Any]) -> dict[str, Any]:
    variables.check_names(settings)
    return {name: variables.checked_value(name, value) for name, value in settings.items()}


def _checked_rules(names: tuple[str, ...]) -> tuple[str, ...]:
    for name in names:
        variables.check_known(name, RULES, "rule")
    return tuple(dict.fromkeys(names))


def _power_of_two(count: int) -> int:
    if count & (count - 1):
        above = 1 << count.bit_length()
        raise ValueError(f"a Sobol' sequence is even only at a power of 2, such as {above // 2} or {above}")
    return count


Settings = Annotated[dict[str, Any], AfterValidator(_checked_settings)]
RuleNames = Annotated[tuple[str, ...], AfterValidator(_checked_rules)]
SampleCount = Annotated[int, Field(strict=True, ge=64), AfterValidator(_power_of_two)]
Title = Annotated[str, Field(max_length=200)]


class Table(BaseModel):
    """A table of the study file."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _only_known_keys(cls, given: object) -> object:
        if not isinstance(given, Mapping):
            raise ValueError(f"must be a table with the keys {', '.join(cls.model_fields)}")
        for key in given:
            variables.check_known(key, cls.model_fields, "key")
        return given


class Context(NamedTuple):
    """What a study gives to each of its parts."""

    predictor: Predictor
    connection: Mapping[str, variables.Setting]
    level: float
    seed: int


@dataclass(frozen=True)
class Section:
    """What one part found."""

    title: str
    tables: dict[str, pd.DataFrame]  # by what follows the part's name in the file's name
    warnings: list[str]
    template: str  # in output/templates/study/
    shown: Callable[[], Mapping[str, object]]  # its values: figures are drawn only when a report is written


class Part(Table):
    """One study of one kind."""

    title: Title = ""
    connection: Settings = Field(default_factory=dict)

    @abstractmethod
    def run(self, context: Context) -> Section: ...

    def fixed(self, context: Context) -> dict[str, Any]:
        """The study's connection with this part's changes."""
        return variables.overridden(context.connection, self.connection)


def held_text(values: Mapping[str, Values]) -> str:
    """Those of the variables that have one value at every point."""
    held = {name: value for name, value in values.items() if pd.api.types.is_scalar(value)}
    return variables.describe(held)


def percent(share: float) -> str:
    return f"{100 * share:.3g} %"
