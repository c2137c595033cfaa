"""Options that several commands share, declared once as the fields of a dataclass."""

import functools
import inspect
from collections.abc import Callable
from inspect import Parameter
from typing import Self


class OptionGroup:
    """A dataclass whose fields are Typer parameters. A command takes it as one argument."""

    @classmethod
    def parameters(cls) -> list[Parameter]:
        return list(inspect.signature(cls).parameters.values())

    @classmethod
    def from_values(cls, values: dict[str, object]) -> Self:
        """The group, from the value that Typer parsed for each of its ``parameters``."""
        return cls(**values)


def with_groups_expanded(command: Callable[..., None]) -> Callable[..., None]:
    """``command`` with a signature that Typer can read: each group is replaced by its options."""
    own: list[Parameter] = []
    groups: dict[str, tuple[type[OptionGroup], list[Parameter]]] = {}
    for name, parameter in inspect.signature(command, eval_str=True).parameters.items():
        kind = parameter.annotation
        if inspect.isclass(kind) and issubclass(kind, OptionGroup):
            groups[name] = kind, kind.parameters()
        else:
            own.append(parameter)
    shared = [parameter for _, members in groups.values() for parameter in members]
    flat = [parameter.replace(kind=Parameter.KEYWORD_ONLY) for parameter in own + shared]

    @functools.wraps(command)
    def expanded(**values: object) -> None:
        filled = {
            name: kind.from_values({member.name: values.pop(member.name) for member in members})
            for name, (kind, members) in groups.items()
        }
        command(**values, **filled)

    expanded.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
    expanded.__annotations__ = {parameter.name: parameter.annotation for parameter in flat}
    return expanded
