"""The manual's reference pages, from the declarations of the inputs, the commands and the public names."""

import inspect
from collections import Counter
from importlib import import_module
from pathlib import Path
from typing import Any

import typer

import studslip
from pipelines.cli.app import COMMANDS, app
from surrogate.inputs.declaration import Input
from surrogate.inputs.fields import INPUTS

_FOLDER = Path(__file__).resolve().parent / "generated"
_NOTICE = "<!-- Written by docs/renew.py. -->\n\n"


def pages() -> dict[Path, str]:
    texts = {"inputs.md": inputs_page(), "commands.md": _commands(), "python.md": _python()}
    return {_FOLDER / name: _NOTICE + text for name, text in texts.items()}


def _table(heads: tuple[str, ...], rows: list[tuple[str, ...]]) -> str:
    lines = ["| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |" for row in (heads, *rows)]
    return "\n".join([lines[0], "|" + "---|" * len(heads), *lines[1:]]) + "\n"


def inputs_page() -> str:
    def takes(declared: Input) -> str:
        return (
            "{:g} to {:g}".format(*declared.limits)
            if declared.limits
            else ", ".join(f"`{w}`" for w in declared.words)
        )

    rows = [(f"`{i.name}`", i.help, takes(i), i.default_text) for i in INPUTS.values()]
    heads = ("Column", "Meaning", "Takes", "When empty")
    return "# Every input\n\n![The inputs, in section and plan](../images/connection.svg)\n\n" + _table(
        heads, rows
    )


def _commands() -> str:
    group = typer.main.get_command(app)
    commands = {name: group.resolve_command(None, [name])[1] for name in COMMANDS}
    of_connection = {"--" + name.replace("_", "-") for name in (*INPUTS, "deck")}

    def row(option: Any) -> tuple[str, str]:
        flags = ", ".join(
            f"`{flag}`" if flag.startswith("-") else f"`{flag.upper()}`" for flag in option.opts
        )
        shows_default = isinstance(option.default, int | float | str | Path) and option.default is not False
        return flags, " ".join((option.help or "").split()) + (
            f" Default: `{option.default}`." if shows_default else ""
        )

    rows = {
        name: [row(option) for option in command.params if option.opts[0] not in of_connection]
        for name, command in commands.items()
    }
    uses = Counter(found for own in rows.values() for found in own)
    shared = [found for found, count in uses.items() if count > len(commands) // 3]
    parts = [
        "# Every command\n",
        "A command that takes connections has an option for [each input](inputs.md). Most have these:\n",
        _table(("Option", "Meaning"), shared),
    ]
    for name, command in commands.items():
        needs = f"\nIt needs the extra `{COMMANDS[name]}`.\n" if COMMANDS[name] else ""
        parts += [f"## {name}\n", f"{command.help}\n{needs}"]
        if own := [found for found in rows[name] if found not in shared]:
            parts.append(_table(("Option", "Meaning"), own))
    return "\n".join(parts)


def _python() -> str:
    parts = [
        "# Every Python name\n",
        "The site fills this page from the docstrings, which `help()` shows too.\n",
    ]
    names = [f"studslip.{name}" for name in studslip.__all__]
    names += [f"studslip.plots.{name}" for name in import_module("studslip.plots").__all__]
    for dotted in names:
        module, _, name = dotted.rpartition(".")
        thing = getattr(import_module(module), name)
        if inspect.isclass(thing) or inspect.isfunction(thing):
            directive = f"autoclass:: {dotted}" if inspect.isclass(thing) else f"autofunction:: {dotted}"
            summary = (inspect.getdoc(thing) or "").partition("\n")[0]
            parts.append(f"<!-- {summary} -->\n```{{eval-rst}}\n.. {directive}\n```\n")
    return "\n".join(parts)
