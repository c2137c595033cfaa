import shutil

import pytest
from fastapi.testclient import TestClient

from surrogate import Predictor, bundled
from surrogate.api import create_app
from surrogate.model import model_folder


@pytest.fixture(scope="session")
def predictor():
    return Predictor.load()


@pytest.fixture(scope="session")
def client():
    with TestClient(create_app()) as client:
        yield client


@pytest.fixture
def stud():
    """A synthetic connection."""
    return {"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 30, "h_p_mm": 60, "b_0_mm": 150, "t_mm": 0.9}


@pytest.fixture
def make_model(tmp_path):
    """A copy of the shipped model under a new version. ``files`` replace its own, with matching hashes."""

    def make(name, files=None, **changes):
        folder = shutil.copytree(bundled.RELEASE_MODEL, tmp_path / name)
        manifest, _ = model_folder.read(folder)
        hashes = dict(manifest.files_sha256)
        for file, content in (files or {}).items():
            (folder / file).write_bytes(content)
            hashes[file] = model_folder.sha256(content)
        manifest = manifest.model_copy(update={"solver_version": name, "files_sha256": hashes, **changes})
        manifest = manifest.model_copy(update={"version": manifest.digest()})
        (folder / model_folder.MANIFEST).write_text(manifest.model_dump_json())
        return folder, manifest.version

    return make
