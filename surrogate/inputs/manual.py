"""The table of inputs in docs/inputs.md. To renew it: ``python -m surrogate.inputs.manual docs/inputs.md``."""

import re
import sys
from pathlib import Path

from surrogate.atomic import write_text
from surrogate.inputs.declaration import Input
from surrogate.inputs.fields import INPUTS

_HEAD = "| Column | Meaning | Takes | When empty |\n"


def with_current_table(page: str) -> str:
    """``page`` with its table of inputs written anew from the declarations."""
    rows = "".join(f"| `{i.name}` | {i.help} | {_takes(i)} | {i.default_text} |\n" for i in INPUTS.values())
    table = f"{_HEAD}|---|---|---|---|\n{rows}"
    renewed, found = re.subn(re.escape(_HEAD) + r"(\|.*\n)*", lambda _: table, page)
    if found != 1:
        raise ValueError(f"the page must have one table that starts with {_HEAD}")
    return renewed


def _takes(declared: Input) -> str:
    if declared.limits:
        low, high = declared.limits
        return f"{low:g} to {high:g}"
    return ", ".join(f"`{word}`" for word in declared.words)


if __name__ == "__main__":
    path = Path(sys.argv[1])
    write_text(path, with_current_table(path.read_text(encoding="utf-8")))
