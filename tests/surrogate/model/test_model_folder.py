import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

from surrogate import ModelError, Predictor, bundled

FORMATS = Path(__file__).parents[2] / "fixtures" / "formats"


@pytest.fixture
def folder(tmp_path):
    return Path(shutil.copytree(bundled.RELEASE_MODEL, tmp_path / "model"))


def edit_manifest(folder, **changes):
    path = folder / "manifest.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))


def test_a_folder_of_format_1_gives_the_answers_that_it_gave_when_written():
    expected = pd.read_csv(FORMATS / "model-1-answers.csv")
    answers = Predictor.load(FORMATS / "model-1").predict(expected)
    pd.testing.assert_frame_equal(
        answers.filter(like="pred_"), expected.filter(like="pred_"), rtol=1e-3, check_dtype=False
    )


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda f: (f / "manifest.json").unlink(), "not a model folder"),
        (lambda f: (f / "manifest.json").write_text("{"), "manifest.json cannot be read"),
        (lambda f: (f / "manifest.json").write_text("[]"), "manifest.json cannot be read"),
        (lambda f: (f / "slips.onnx").unlink(), "slips.onnx"),
        (lambda f: (f / "resistance.onnx").write_bytes(b"x"), "resistance.onnx does not match"),
        (lambda f: edit_manifest(f, multipliers={"0.9": 0.1}), "changed after"),
        (lambda f: edit_manifest(f, files_sha256={}), "does not list every file"),
        (lambda f: edit_manifest(f, format_version=99), "newer.*upgrade"),
        (lambda f: edit_manifest(f, features=["d"]), "not those of format 1"),
    ],
)
def test_a_damaged_or_newer_folder_is_refused(folder, damage, cause):
    damage(folder)
    with pytest.raises(ModelError, match=cause):
        Predictor.load(folder)
