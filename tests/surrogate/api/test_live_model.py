import shutil

import pytest

from surrogate import ModelError, bundled
from surrogate.api.live_model import LiveModel
from surrogate.model.install import install


@pytest.mark.parametrize(
    "damage",
    [
        {"files": {"slips.onnx": b"not a graph"}},
        {"files": {"curve.onnx": (bundled.RELEASE_MODEL / "slips.onnx").read_bytes()}},
        {"files": {"metrics.json": b"{"}},
        {"format_version": 999},
    ],
)
def test_a_model_that_cannot_answer_is_not_taken_up(make_model, damage, caplog):
    (folder, old), (bad, _) = make_model("old"), make_model("bad", **damage)
    live = LiveModel(folder)
    shutil.copytree(bad, folder, dirs_exist_ok=True)
    live.refresh()
    live.refresh()
    assert live.predictor.version == old
    assert caplog.text.count("Still serving") == 1
    with pytest.raises(ModelError):
        LiveModel(bad)


def test_a_copy_in_progress_is_taken_up_when_its_last_file_arrives(make_model):
    (folder, old), (source, new) = make_model("old"), make_model("new", {"metrics.json": b"{}"})
    live = LiveModel(folder)
    for name, expected in (("manifest.json", old), ("metrics.json", new)):
        shutil.copy(source / name, folder)
        live.refresh()
        assert live.predictor.version == expected


def test_a_removed_folder_does_not_bring_back_the_previous_model(make_model):
    (folder, _), (source, new) = make_model("old"), make_model("new")
    install(source, folder)
    live = LiveModel(folder)
    shutil.rmtree(folder)
    live.refresh()
    assert live.predictor.version == new


def test_moving_a_symbolic_link_is_a_release(make_model, tmp_path):
    (first, _), (second, new), link = make_model("old"), make_model("new"), tmp_path / "current"
    link.symlink_to(first)
    live = LiveModel(link)
    link.unlink()
    link.symlink_to(second)
    live.refresh()
    assert live.predictor.version == new
