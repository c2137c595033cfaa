"""Every sh and python block of the manual runs, in order, in a folder that holds only examples/."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page):
    found = re.findall(r"^```(sh|python)\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)
    # The set-up lines are what runs these tests.
    return [(language, code) for language, code in found if not re.search(r"^make |pip install", code, re.M)]


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_examples_run(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    scripts = [
        ["bash", "-euo", "pipefail", "-c", code] for language, code in blocks(page) if language == "sh"
    ]
    if python := "\n".join(code for language, code in blocks(page) if language == "python"):
        scripts.append([sys.executable, "-c", python])
    for script in scripts:
        result = subprocess.run(
            script, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=600
        )
        assert result.returncode == 0, f"{script[-1]}\n{result.stderr}"


def test_links_lead_somewhere():
    links = [
        (page, link)
        for page in PAGES
        for link in re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text(encoding="utf-8"))
    ]
    assert links
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []
