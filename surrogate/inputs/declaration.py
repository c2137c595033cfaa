"""The record that declares an input: its meaning, limits and default. The declarations are in fields.py."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple, get_args

from pydantic import BaseModel, Field
from pydantic.fields import FieldInfo

# Where an input has a meaning: in any connection; with a deck; with ribs across the beam; with more than
# one stud in a row; or where studs follow each other in unbroken concrete (a solid slab, or ribs along).
Scope = Literal["always", "deck", "across", "row", "lengthwise"]
Group = Literal["Stud", "Concrete", "Slab and deck", "More"]

_UNITS = {"_mm": "mm", "_mpa": "MPa", "_kg_m3": "kg/m³"}


class Word(NamedTuple):
    """One of the words that an input takes."""

    label: str  # on a form
    synonyms: str = ""  # in users' tables: lower case, letters and digits only, parted by spaces


class Aliases(NamedTuple):
    """Users' headers for a column besides its own name, written like ``Word.synonyms``."""

    plain: str = ""
    measured: str = ""  # symbols for measured values, which count before nominal ones
    vague: str = ""  # so common that they count only if no other column fits


@dataclass(frozen=True, kw_only=True)
class Input:
    """One input. It takes either ``words`` or a number within ``limits``, in the unit that ends its name."""

    help: str
    example: float | str
    label: str  # on a form; _{x} is a subscript
    group: Group
    scope: Scope = "always"
    limits: tuple[float, float] | None = None  # what can be built at all; a model's domain is narrower
    words: Mapping[str, Word] = field(default_factory=dict)  # coded by their place, so add at the end
    default: float | str | None = None  # a constant; any other default is worked out in defaults.py
    when_empty: str = ""  # the default in words, unless the constant says it all
    note: str = ""  # how a result's notes name the default, unless as name=constant
    quiet: bool = False  # the notes name the default only where they ask for it
    zero_is_empty: bool = False  # tables give a solid slab's deck sizes as 0
    aliases: Aliases = field(default_factory=Aliases)
    quantity: str = ""  # the field of ``Design`` that it sets, unless that has its own name
    # Taken from the field that carries the declaration:
    name: str = ""
    required: bool = False
    whole: bool = False

    @property
    def unit(self) -> str:
        """mm, MPa, kg/m³, or nothing for a word, a count or a ratio."""
        return next((unit for suffix, unit in _UNITS.items() if self.name.endswith(suffix)), "")

    @property
    def default_text(self) -> str:
        """What an empty value stands for."""
        return self.when_empty or ("required" if self.default is None else str(self.default))

    @property
    def default_code(self) -> float | None:
        """The constant default as ``Design`` holds it."""
        if isinstance(self.default, str):
            return list(self.words).index(self.default)
        return None if self.default is None else float(self.default)

    @property
    def has_default(self) -> bool:
        return self.default is not None or bool(self.note)

    @property
    def is_yes_or_no(self) -> bool:
        """Whether False and True may stand for its words."""
        return tuple(self.words) == ("no", "yes")

    @property
    def every_value(self) -> tuple[str | int, ...]:
        """The words or counts that it takes; none if it is continuous."""
        if self.whole and self.limits:
            return tuple(range(int(self.limits[0]), int(self.limits[1]) + 1))
        return tuple(self.words)

    @property
    def description(self) -> str:
        """The help, with the default."""
        ending = f"Default: {self.default_text}" if self.has_default else self.default_text.capitalize()
        return f"{self.help}. {ending}"

    def field(self) -> FieldInfo:
        """The pydantic field that carries this declaration."""
        info: FieldInfo = Field(description=self.description, examples=[self.example])
        info.metadata.append(self)
        return info


def declared_in(model: type[BaseModel]) -> dict[str, Input]:
    """The declaration of each of a model's fields, by name and in order."""
    inputs = {}
    for name, info in model.model_fields.items():
        declared = next(item for item in info.metadata if isinstance(item, Input))
        kinds = get_args(info.annotation)
        typed_words = [word for kind in kinds for word in get_args(kind)]
        if set(typed_words) != set(declared.words) or bool(declared.words) == bool(declared.limits):
            raise TypeError(f"{name} needs either limits, or the same words as its type")
        inputs[name] = replace(
            declared,
            name=name,
            required=info.is_required(),
            whole=int in kinds,
            quantity=declared.quantity or name,
            note=declared.note or (f"{name}={declared.default}" if declared.default is not None else ""),
        )
    return inputs
