import shutil
from pathlib import Path

import pytest

import studslip

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="session")
def predictor():
    return studslip.Predictor.load()


@pytest.fixture
def tests():
    return studslip.read_tests(ROOT / "examples" / "laboratory" / "tests.csv")


@pytest.fixture
def in_examples(tmp_path, monkeypatch):
    """Work in a folder that holds only examples/."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    return tmp_path
