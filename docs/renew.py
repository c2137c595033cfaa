"""Renew what the manual takes from the product: the reference, and the output and pictures of its examples.

python docs/renew.py [PAGE...]

Run it after the shipped model or a command changes. It needs every extra. With pages, it renews only their examples.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
DOCS = ROOT / "docs"
PAGES = [
    ROOT / "README.md",
    ROOT / "CONTRIBUTING.md",
    *sorted(DOCS.glob("*.md")),
    *sorted(DOCS.glob("examples/*.md")),
]
# A block of commands, and what it printed if a text block follows at once.
_SHELL = re.compile(
    r"^(?P<block>```sh\n(?P<code>.*?)^```\n)(?:\n```text\n(?P<shown>.*?)^```\n)?", re.M | re.S
)
_PYTHON = re.compile(r"^```python\n(.*?)^```", re.M | re.S)
# A file of the repository, shown whole under a comment that names it.
_LISTING = re.compile(r"^(<!-- (\S+) -->\n```py\n).*?^```", re.M | re.S)
_SET_UP = re.compile(r"^make |pip install|npm install", re.M)
_PICTURE = re.compile(r"!\[[^\]]*\]\(([^)]+)\)")


def has_examples(page: Path) -> bool:
    text = page.read_text(encoding="utf-8")
    return bool(_PYTHON.search(text)) or any(
        not _SET_UP.search(found["code"]) for found in _SHELL.finditer(text)
    )


def _printed(command: list[str], folder: Path) -> str:
    """What a command writes to stdout and stderr, at 100 columns."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    result = subprocess.run(
        command,
        cwd=folder,
        env=os.environ | {"PATH": path, "COLUMNS": "100", "NO_COLOR": "1", "PYTHONUNBUFFERED": "1"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        timeout=900,
    )
    if result.returncode:
        raise RuntimeError(f"this failed:\n{command[-1]}\n{result.stdout}")
    return "\n".join(line.rstrip() for line in result.stdout.splitlines()).strip("\n")


def with_fresh_output(page: Path, folder: Path) -> str:
    """Run the page's examples in an empty ``folder``, with only examples/, and return it with what they printed."""
    shutil.copytree(ROOT / "examples", folder / "examples")

    def renewed(found: re.Match[str]) -> str:
        if _SET_UP.search(found["code"]):
            return found[0]
        output = _printed(["bash", "-euo", "pipefail", "-c", found["code"]], folder)
        return found["block"] if found["shown"] is None else f"{found['block']}\n```text\n{output}\n```\n"

    text = _SHELL.sub(renewed, page.read_text(encoding="utf-8"))
    text = _LISTING.sub(lambda found: f"{found[1]}{(ROOT / found[2]).read_text(encoding='utf-8')}```", text)
    if python := "\n".join(_PYTHON.findall(text)):
        _printed([sys.executable, "-c", python], folder)
    return text


def renew_examples(page: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        text = with_fresh_output(page, Path(scratch))
        page.write_text(text, encoding="utf-8")
        for link in _PICTURE.findall(text):
            if (drawn := Path(scratch) / Path(link).name).exists():
                shutil.copyfile(drawn, page.parent / link)


def main() -> None:
    sys.path.insert(0, str(ROOT))
    from docs import reference

    if len(sys.argv) == 1:
        for path, text in reference.pages().items():
            path.write_text(text, encoding="utf-8")
    for page in filter(has_examples, [*map(Path, sys.argv[1:])] or PAGES):
        print(page)
        renew_examples(page)


if __name__ == "__main__":
    main()
