import pytest

from pipelines.retrain.merge import merge
from surrogate import bundled
from surrogate.learn.emulator.emulator import Emulator
from surrogate.model import model_folder


@pytest.fixture(scope="session")
def shipped_emulator():
    return Emulator.from_files(model_folder.read(bundled.RELEASE_MODEL)[1])


@pytest.fixture(scope="session")
def bundled_data():
    return merge([], [], {}, print)
