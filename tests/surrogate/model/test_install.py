import itertools
import shutil
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import pytest

from surrogate import InputError, ModelError, bundled
from surrogate.model import install as installing
from surrogate.model import model_folder
from surrogate.model.install import install

OLD = bundled.RELEASE_MODEL
NEW = Path(__file__).parents[2] / "fixtures" / "formats" / "model-1"


def version(folder):
    return model_folder.read(folder)[0].version


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def folder(tmp_path):
    return Path(shutil.copytree(OLD, tmp_path / "model"))


@pytest.fixture(params=["one exchange", "two renames"])
def either_system(request, monkeypatch):
    if request.param == "two renames":
        monkeypatch.setattr(installing, "_exchange", lambda *_: False)


@pytest.mark.parametrize("manifest", [None, "", "[]", '{"name": "my web app"}', '{"format_version": 1}'])
def test_a_folder_that_is_not_proved_to_be_a_model_is_left_alone(tmp_path, manifest):
    theirs = tmp_path / "theirs"
    theirs.mkdir()
    (theirs / "thesis.tex").write_text("years of work")
    if manifest is not None:
        (theirs / "manifest.json").write_text(manifest)
    before = contents(theirs)
    with pytest.raises(InputError, match="not a model folder"):
        install(NEW, theirs)
    assert contents(theirs) == before


def test_a_broken_model_never_replaces_a_good_one(folder, tmp_path):
    broken = Path(shutil.copytree(NEW, tmp_path / "broken"))
    (broken / "curve.onnx").write_bytes(b"")
    with pytest.raises(ModelError):
        install(broken, folder)
    assert contents(folder) == contents(OLD)


def test_users_files_stay_where_they_are_through_many_installs(folder, either_system):
    previous = Path(shutil.copytree(NEW, model_folder.previous(folder)))
    theirs = [folder / "notes.txt", folder / "plots" / "a.svg", previous / "notes.txt"]
    for path in theirs:
        path.parent.mkdir(exist_ok=True)
        path.write_text(str(path))
    for source in (NEW, OLD, NEW):
        install(source, folder)
    assert [path.read_text() for path in theirs] == [str(path) for path in theirs]
    assert (version(folder), version(previous)) == (version(NEW), version(OLD))
    assert {path for path in folder.parent.iterdir() if path.is_dir()} == {folder, previous}


def test_a_model_with_an_edited_file_is_replaced_and_the_edit_is_kept(folder):
    (folder / "training_tests.csv").write_text("my remarks")
    for _ in range(3):
        install(NEW, folder)
    assert (model_folder.previous(folder) / "training_tests.kept-1.csv").read_text() == "my remarks"


def test_a_link_that_bears_the_previous_name_is_not_followed(folder, tmp_path):
    archive = Path(shutil.copytree(NEW, tmp_path / "archive"))
    model_folder.previous(folder).symlink_to(archive)
    with pytest.raises(InputError, match="in the way"):
        install(NEW, folder)
    assert contents(archive) == contents(NEW)


@pytest.mark.parametrize("dies_at", range(9))
def test_a_kill_at_any_step_leaves_one_whole_model_and_the_users_file(
    folder, monkeypatch, either_system, dies_at
):
    install(OLD, folder)
    (folder / "notes.txt").write_text("mine")
    steps = itertools.count()

    def dying(function):
        def step(*args, **keywords):
            if next(steps) == dies_at:
                raise KeyboardInterrupt
            return function(*args, **keywords)

        return step

    with monkeypatch.context() as patch, suppress(KeyboardInterrupt):
        patch.setattr(Path, "rename", dying(Path.rename))
        patch.setattr(Path, "unlink", dying(Path.unlink))
        patch.setattr(installing, "_exchange", dying(installing._exchange))
        install(NEW, folder)
    assert version(folder) in (version(OLD), version(NEW))
    install(NEW, folder)
    install(NEW, folder)
    assert version(folder) == version(NEW) != version(OLD)
    assert [path.read_text() for path in folder.parent.rglob("notes.txt")] == ["mine"]


def test_installs_at_once_take_turns_and_readers_see_whole_models(folder, either_system):
    def keep_installing(source):
        for _ in range(10):
            install(source, folder)

    seen = set()
    with ThreadPoolExecutor() as threads:
        writers = [threads.submit(keep_installing, source) for source in (OLD, NEW, NEW)]
        while not all(writer.done() for writer in writers):
            seen.add(version(folder))
    for writer in writers:
        writer.result()
    assert seen | {version(folder)} <= {version(OLD), version(NEW)}


def test_a_swap_between_the_manifest_and_the_files_is_not_damage(folder, monkeypatch):
    read_manifest = model_folder.read_manifest

    def swapped_just_after(path):
        monkeypatch.undo()
        manifest = read_manifest(path)
        install(NEW, folder)
        return manifest

    monkeypatch.setattr(model_folder, "read_manifest", swapped_just_after)
    assert version(folder) == version(NEW)


def test_a_deleted_folder_does_not_answer_with_the_previous_model(folder):
    install(NEW, folder)
    shutil.rmtree(folder)
    with pytest.raises(ModelError, match="not a model folder"):
        model_folder.read(folder)


@pytest.mark.parametrize("dies_at", range(6))
def test_the_next_install_brings_back_files_that_a_kill_left_hidden(
    folder, monkeypatch, either_system, dies_at
):
    for name in ("a.txt", "b.txt"):
        (folder / name).write_text("mine")
    steps = itertools.count()
    rename = Path.rename

    def dying(*arguments):
        if next(steps) == dies_at:
            raise KeyboardInterrupt
        return rename(*arguments)

    with monkeypatch.context() as patch, suppress(KeyboardInterrupt):
        patch.setattr(Path, "rename", dying)
        install(NEW, folder)
    install(NEW, folder)
    assert sorted(folder.parent.rglob("?.txt")) == [folder / "a.txt", folder / "b.txt"]


def test_a_private_model_stays_private(folder, either_system):
    for path in folder.iterdir():
        path.chmod(0o600)
    folder.chmod(0o700)
    install(NEW, folder)
    assert {path.stat().st_mode & 0o777 for path in folder.iterdir()} == {0o600}
    assert {path.stat().st_mode & 0o777 for path in (folder, model_folder.previous(folder))} == {0o700}
