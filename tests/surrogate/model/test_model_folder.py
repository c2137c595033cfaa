import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

from surrogate import ModelError, Predictor, bundled
from surrogate.model import format_1, model_folder

FORMATS = Path(__file__).parents[2] / "fixtures" / "formats"


@pytest.fixture
def folder(tmp_path):
    return Path(shutil.copytree(bundled.RELEASE_MODEL, tmp_path / "model"))


def edit_manifest(folder, **changes):
    path = folder / "manifest.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))


@pytest.mark.parametrize("version", range(1, model_folder.FORMAT_VERSION + 1))
def test_a_folder_of_each_format_gives_the_answers_that_it_gave_when_written(version):
    expected = pd.read_csv(FORMATS / f"model-{version}-answers.csv")
    answers = Predictor.load(FORMATS / f"model-{version}").predict(expected)
    columns = list(expected.filter(like="pred_"))
    pd.testing.assert_frame_equal(answers[columns], expected[columns], rtol=1e-3, check_dtype=False)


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
        (
            lambda f: edit_manifest(
                f, format_version=1, training_domain=dict.fromkeys(format_1.RANGES, (0, 1))
            ),
            "not those of format 1",
        ),
    ],
)
def test_a_damaged_or_newer_folder_is_refused(folder, damage, cause):
    damage(folder)
    with pytest.raises(ModelError, match=cause):
        Predictor.load(folder)
