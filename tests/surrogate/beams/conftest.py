from pathlib import Path

import pytest

from surrogate import Predictor

FORMATS = Path(__file__).parents[2] / "fixtures" / "formats"


@pytest.fixture(scope="session")
def model():
    """The sample of format 1, whose answers never change."""
    return Predictor.load(FORMATS / "model-1")


@pytest.fixture(scope="session")
def model_2():
    return Predictor.load(FORMATS / "model-2")
