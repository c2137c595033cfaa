"""What a user or a command can tell the reader."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from typing import TypedDict

from surrogate.errors import Problem
from surrogate.inputs.decks import DeckInputs
from surrogate.inputs.design import Designs
from surrogate.tables.headers.vocabulary import OwnColumn

Decks = str | PathLike[str] | Mapping[str, DeckInputs] | None
Refusals = Callable[[Designs], list[Problem]]


class CommandKeywords(TypedDict, total=False):
    """The fields of ``ReadOptions`` that a command sets, and its user does not."""

    specified: bool
    own_columns: Sequence[OwnColumn]
    passed_over: Sequence[str]
    settled: Sequence[str]
    refusals: Refusals | None


class Keywords(CommandKeywords, total=False):
    """Every field of ``ReadOptions``."""

    columns: Mapping[str, str] | None
    constants: Mapping[str, object] | None
    skip_invalid: bool
    sheet: str | None
    encoding: str | None
    decimal: str | None
    decks: Decks


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """The keywords of ``read_table``."""

    columns: Mapping[str, str] | None = None
    constants: Mapping[str, object] | None = None
    skip_invalid: bool = False
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    decks: Decks = None
    specified: bool = False  # f'c is the specified strength, not the mean; never in a table of tests
    own_columns: Sequence[OwnColumn] = ()
    passed_over: Sequence[str] = ()  # squeezed headers that the command reads for itself
    settled: Sequence[str] = ()  # inputs that the command sets after reading, so no default is taken
    refusals: Refusals | None = None  # the rows, from 1, that are valid but that the command cannot use

    @property
    def allows_marks(self) -> bool:
        """Whether A or D1 under "Deck" may be a mere label. In design, or beside a catalogue, it is a profile."""
        return not self.specified and self.decks is None
