import pytest

from pipelines.retrain import cache


def build(folder):
    (folder / "result.txt").write_text("built")


def test_a_users_file_in_a_stage_is_kept_and_a_changed_result_is_built_again(tmp_path):
    said = []
    folder = cache.stage(tmp_path, "fit", [], build, said.append)
    (folder / "notes.txt").write_text("mine")
    assert cache.stage(tmp_path, "fit", [], build, said.append) == folder
    assert said == ["fit: running", "fit: unchanged, skipped"]
    (folder / "result.txt").write_text("edited")
    cache.stage(tmp_path, "fit", [], build, said.append)
    assert (folder / "result.txt").read_text() == "built"
    assert sorted(path.read_text() for path in tmp_path.rglob("*.txt")) == ["built", "edited", "mine"]


def test_a_stage_that_was_killed_is_not_reused(tmp_path):
    def killed(folder):
        (folder / "half.txt").touch()
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        cache.stage(tmp_path, "fit", [], killed, print)
    cache.stage(tmp_path, "fit", [], build, print)
    assert [path.name for path in tmp_path.rglob("*.txt")] == ["result.txt"]
