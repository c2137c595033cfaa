"""What the parts of a study, such as a [sweep] or a [map], share: settings, and a section of the report."""

from abc import abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Annotated, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from pydantic import AfterValidator, BaseModel, ConfigDict, Field, SkipValidation, model_validator

from surrogate.model.predictor import Predictor
from surrogate.output import symbols
from surrogate.rules import RULES
from surrogate.sensitivity import variables
from surrogate.sensitivity.variables import Setting, Varied


def _checked_settings(settings: dict[str, object]) -> dict[str, Setting]:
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


Settings = Annotated[dict[str, SkipValidation[Setting]], AfterValidator(_checked_settings)]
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
    """The model and the settings that all parts of a study share."""

    predictor: Predictor
    connection: Mapping[str, variables.Setting]
    level: float
    seed: int


@dataclass(frozen=True)
class Section:
    """The results of one part: its tables, figures and warnings."""

    title: str  # here and in ``finding``, _{x} is a subscript
    finding: str  # for the report's summary
    tables: dict[str, pd.DataFrame]  # by the end of the CSV file's name, such as _samples
    warnings: list[str]
    template: str  # in output/templates/study/
    shown: Callable[[], Mapping[str, object]]  # the template's values
    figures: Mapping[str, Callable[[], Figure]]  # drawn only when they are asked for


class Part(Table):
    """One part of a study file, such as a ``[sweep]``."""

    title: Title = ""
    connection: Settings = Field(default_factory=dict)

    @abstractmethod
    def run(self, context: Context) -> Section:
        """Predict at the part's points, and tabulate the results."""

    def fixed(self, context: Context) -> dict[str, Varied]:
        """The study's connection with this part's changes."""
        return variables.overridden(context.connection, self.connection)


def held_text(values: Mapping[str, Varied]) -> str:
    """List the variables that are held fixed, with their values."""
    held = {name: value for name, value in values.items() if isinstance(value, str | int | float | np.number)}
    return symbols.settings(held)


def percent(share: float) -> str:
    """A share to a tenth of a per cent. Near the ends it reads "under 0.1 %" or "over 99.9 %", not 0 or 100."""
    if 0 < share < 0.0005:
        return "under 0.1 %"
    return "over 99.9 %" if 0.9995 < share < 1 else f"{round(100 * share, 1):g} %"
