"""Run the tutorial's sh blocks, and rewrite the text block after each with what it printed.

python docs/renew_tutorial.py

Run it after the shipped model changes. It needs every extra, and includes one quick retrain.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

TUTORIAL = Path(__file__).resolve().with_name("tutorial.md")
EXAMPLES = TUTORIAL.parents[1] / "examples"
BLOCKS = re.compile(
    r"^(?P<commands>```sh\n(?P<code>.*?)^```\n)(?P<output>\n```text\n.*?^```\n)?", re.M | re.S
)


def printed(code: str, folder: Path) -> str:
    """What the commands write to stdout and stderr, at 80 columns. One that fails ends the script."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    result = subprocess.run(
        ["bash", "-euo", "pipefail", "-c", code],
        cwd=folder,
        env=os.environ | {"PATH": path, "COLUMNS": "80", "NO_COLOR": "1", "PYTHONUNBUFFERED": "1"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )
    if result.returncode:
        sys.exit(f"{TUTORIAL.name} is unchanged, because this failed:\n{code}\n{result.stdout}")
    return "\n".join(line.rstrip() for line in result.stdout.splitlines()).strip("\n")


def renewed(text: str, folder: Path) -> str:
    """The page with fresh output. A block with no text block after it is run, and its output left out."""

    def renew(block: re.Match[str]) -> str:
        output = printed(block["code"], folder)
        return f"{block['commands']}\n```text\n{output}\n```\n" if block["output"] else block["commands"]

    return BLOCKS.sub(renew, text)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        shutil.copytree(EXAMPLES, Path(scratch) / "examples")
        text = renewed(TUTORIAL.read_text(encoding="utf-8"), Path(scratch))
    TUTORIAL.write_text(text, encoding="utf-8")
    print(TUTORIAL)


if __name__ == "__main__":
    main()
