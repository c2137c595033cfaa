"""The list of commands, and how each becomes part of ``studslip``.

A command NAME is the function NAME in ``pipelines/cli/NAME.py``, written as for Typer. A parameter whose
type is an ``OptionGroup`` (``Source``, ``Reading``, ``Output``) stands for all of that group's options.
Its ``Path`` parameters are kept from overwriting one another: ``paths.py`` says which count as outputs.
The module imports nothing heavy at its top, because ``studslip --help`` imports every one.
"""

import inspect
from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, Annotated

import typer
from typer.core import TyperGroup

from pipelines.cli.failures import reporting
from pipelines.cli.groups import with_groups_expanded
from pipelines.cli.paths import with_paths_guarded

if TYPE_CHECKING:
    from typer._click import Command, Context  # Typer's own copy of Click

# Each command, in the order of the help, with the extra that it needs beyond the base install.
COMMANDS: dict[str, str | None] = {
    "predict": None,
    "curve": None,
    "design": None,
    "layouts": None,
    "beam": None,
    "evaluate": None,
    "reduce": None,
    "import-tests": None,
    "rules": None,
    "stud-group": None,
    "simulate": "fe",
    "generate": "fe",
    "validate": "fe",
    "retrain": "train",
    "plan": "train",
    "export": "export",
    "sensitivity": "study",
    "serve": "serve",
}


def _function(name: str) -> Callable[..., None]:
    name = name.replace("-", "_")
    return getattr(import_module(f"pipelines.cli.{name}"), name)


class _Commands(TyperGroup):
    """Builds only the command that runs: a connection's options need pydantic, which is slow to import."""

    def list_commands(self, ctx: "Context") -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: "Context", cmd_name: str) -> "Command | None":
        if cmd_name not in COMMANDS:
            return None
        return _build(cmd_name, lambda: None)

    def resolve_command(self, ctx: "Context", args: list[str]) -> tuple[str, "Command", list[str]]:
        name = args[0]
        if name not in COMMANDS:
            ctx.fail(f"No such command {name!r}. The commands are {', '.join(COMMANDS)}.")
        function = reporting(COMMANDS[name])(with_paths_guarded(with_groups_expanded(_function(name))))
        return name, _build(name, function), args[1:]


def _build(name: str, function: Callable[..., None]) -> "Command":
    single = typer.Typer(add_completion=False, rich_markup_mode="markdown")
    single.command(name, help=inspect.getdoc(_function(name)))(function)
    return typer.main.get_command(single)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import PackageNotFoundError, version

        try:
            typer.echo(f"studslip {version('studslip')}")
        except PackageNotFoundError:
            typer.echo("studslip (not installed)")
        raise typer.Exit


app = typer.Typer(
    cls=_Commands,
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode="markdown",
    context_settings={"help_option_names": ["-h", "--help"]},
)


@app.callback()
def _studslip(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Resistance and load-slip curves of headed shear studs. Units are mm, MPa and kN; loads are per stud."""


def main() -> None:
    app(prog_name="studslip")
