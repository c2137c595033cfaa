"""The options that say what to read: FILE or one connection, and how a table is to be understood."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from inspect import Parameter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Self, Unpack

import typer

from pipelines.cli.groups import OptionGroup
from surrogate.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from surrogate.tables.chunk import Chunk
    from surrogate.tables.options import CommandKeywords, Keywords

_PANEL = "Reading a table"
_CONNECTION_PANEL = "One connection, or a column that the table lacks"


def _option(*names: str, help: str, metavar: str | None = None) -> object:
    return typer.Option(*names, help=help, metavar=metavar, rich_help_panel=_PANEL, show_default=False)


@dataclass
class Reading(OptionGroup):
    """How to read a user's table. For a command that names its files itself."""

    renames: Annotated[
        list[str] | None,
        _option("--map", metavar="THEIRS=OURS", help="Read a column as one of ours; `THEIRS=` as none."),
    ] = None
    skip_invalid: Annotated[bool, _option("--skip-invalid", help="Go on with the rows that are valid.")] = (
        False
    )
    sheet: Annotated[str | None, _option(help="The sheet of a workbook.")] = None
    encoding: Annotated[str | None, _option(help="The encoding of a text file, such as cp1250.")] = None
    decimal: Annotated[
        str | None, _option(metavar="point|comma", help="The decimal mark, where 1,250 could be either.")
    ] = None
    decks: Annotated[
        Path | None, _option(metavar="FILE", help="A table of your own decks, for the column `deck`.")
    ] = None

    def columns(self) -> dict[str, str]:
        """Our name for each header in ``--map``. An empty name leaves that column unread."""
        columns = {}
        for rename in self.renames or []:
            theirs, equals, ours = rename.rpartition("=")
            if not equals or not theirs.strip():
                raise InputError(f"--map {rename}: write THEIRS=OURS, such as --map Dia=d_mm")
            columns[theirs] = ours
        return columns

    def keywords(self) -> "Keywords":
        """These options as keyword arguments of ``read_table`` and ``read_tests``."""
        return {
            "columns": self.columns(),
            "skip_invalid": self.skip_invalid,
            "sheet": self.sheet,
            "encoding": self.encoding,
            "decimal": self.decimal,
            "decks": self.decks,
        }


@dataclass
class ConnectionOptions(Reading):
    """``Reading``, and an option for each field of ``Connection``."""

    given: dict[str, str] = field(default_factory=dict)

    @classmethod
    def parameters(cls) -> list[Parameter]:
        from surrogate.inputs.connection import CHOICES, Connection
        from surrogate.inputs.decks import list_decks

        options = [parameter for parameter in super().parameters() if parameter.name != "given"]
        for name, definition in Connection.model_fields.items():
            option = typer.Option(
                "--" + name.replace("_", "-"),
                help=f"{definition.description}."
                + (f" ({', '.join(CHOICES[name])})" if name in CHOICES else ""),
                metavar="WORD" if name in CHOICES else "NUMBER",
                rich_help_panel=_CONNECTION_PANEL,
                show_default=False,
            )
            # Text, so that an option takes whatever a cell does: 0.75in, C30/37, strong.
            annotation = Annotated[str | None, option]
            options.append(Parameter(name, Parameter.KEYWORD_ONLY, default=None, annotation=annotation))
        names = ", ".join(deck.name for deck in list_decks())
        deck = typer.Option(
            help=f"A deck's name, for its sizes: {names}, or one of --decks.",
            metavar="NAME",
            rich_help_panel=_CONNECTION_PANEL,
        )
        named = Annotated[str | None, deck]
        return [*options, Parameter("deck", Parameter.KEYWORD_ONLY, default=None, annotation=named)]

    @classmethod
    def from_values(cls, values: dict[str, object]) -> Self:
        from surrogate.inputs.connection import INPUT_COLUMNS

        given = {name: value for name in (*INPUT_COLUMNS, "deck") if (value := values.pop(name)) is not None}
        return super().from_values(values | {"given": given})

    def keywords(self) -> "Keywords":
        return {**super().keywords(), "constants": self.given}


@dataclass
class Source(ConnectionOptions):
    """FILE, or one connection as options."""

    file: Annotated[
        Path | None,
        typer.Argument(
            metavar="[FILE]",
            help="A CSV, TSV, xlsx, Parquet or JSON table, or - for stdin.",
            show_default=False,
        ),
    ] = None

    def chunks(self, tests: bool = False, **options: "Unpack[CommandKeywords]") -> Iterator["Chunk"]:
        """The checked rows, in pieces. Bad rows raise ``InputError`` unless they are skipped."""
        from surrogate.tables.options import ReadOptions
        from surrogate.tables.reader import read_chunks

        if self.file is None and not self.given:
            raise InputError("give a FILE, or one connection such as --d-mm 19 --h-sc-mm 100 --f-c-mpa 30")
        keywords: Keywords = {**self.keywords(), **options}
        return read_chunks(self.file, ReadOptions(**keywords), tests=tests)

    def frame(self, **options: "Unpack[CommandKeywords]") -> "pd.DataFrame":
        """All valid rows at once. The index is the data row, from 0."""
        from surrogate.tables.reader import valid_rows

        return valid_rows(self.chunks(**options))
