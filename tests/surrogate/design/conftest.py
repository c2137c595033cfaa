from pathlib import Path

import pytest

from surrogate import Predictor


@pytest.fixture(scope="session")
def model():
    """The sample of format 1, whose answers never change."""
    return Predictor.load(Path(__file__).parents[2] / "fixtures" / "formats" / "model-1")
