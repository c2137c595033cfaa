"""An input is declared once, and all else follows."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[3]
DECLARATION = """
    head_h_mm: Annotated[
        float | None,
        Input(help="Head height, mm", example=10, label="Head", group="More", limits=(5, 20), default=10,
              aliases=Aliases("headheight")).field(),
    ] = None
"""


def insert(path, text, before):
    source = path.read_text(encoding="utf-8")
    assert source.count(before) == 1
    path.write_text(source.replace(before, text + before), encoding="utf-8")


def test_a_new_input_takes_one_declaration_and_the_field_that_its_physics_reads(tmp_path):
    for package in ("surrogate", "pipelines"):
        shutil.copytree(ROOT / package, tmp_path / package, ignore=shutil.ignore_patterns("__pycache__"))
    insert(tmp_path / "surrogate/inputs/fields.py", DECLARATION, before="\n\nINPUTS = ")
    insert(tmp_path / "surrogate/inputs/design.py", "    head_h_mm: V\n", before="    defaults: V")
    result = subprocess.run(
        [sys.executable, Path(__file__).with_name("with_a_new_input.py"), ROOT],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stderr
