"""The options of a calculation sheet, and the choice of a design code."""

from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pipelines.cli.groups import OptionGroup
from surrogate.errors import InputError

if TYPE_CHECKING:
    from surrogate.design.title_block import TitleBlock


class Code(StrEnum):
    ec4 = "ec4"
    aisc22 = "aisc22"


def _option(*names: str, help: str) -> object:
    return typer.Option(*names, help=help, rich_help_panel="Calculation sheet", show_default=False)


@dataclass
class Sheet(OptionGroup):
    """The options for a calculation sheet: its file, its title block, and whether it shows the model's values."""

    sheet_out: Annotated[Path | None, _option(help="Write each row's calculation to an .html file.")] = None
    project: Annotated[str, _option(help="The project's name, for the title block.")] = ""
    by: Annotated[str, _option(help="Who made the calculation.")] = ""
    checked: Annotated[str, _option(help="Who checked it.")] = ""
    date: Annotated[str, _option(help="Its date. Default: today.")] = ""
    no_research: Annotated[bool, _option("--no-research", help="Leave the model's values off the sheet.")] = (
        False
    )

    def check_path(self) -> None:
        if self.sheet_out and self.sheet_out.suffix.lower() not in (".html", ".htm"):
            raise InputError(
                f"{self.sheet_out}: a sheet's name must end in .html; a browser prints it to PDF"
            )

    def title_block(self) -> "TitleBlock":
        from surrogate.design.title_block import TitleBlock

        return TitleBlock(self.project, self.by, self.checked, self.date)
