import gc

import pytest
from hypothesis import HealthCheck, settings

# The libraries keep over half a million objects alive, which the default would scan again and again.
gc.set_threshold(100_000)

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def no_terminal_width(monkeypatch):
    """pytest-xdist hands its terminal's width to the workers, and tables would be cut to it."""
    monkeypatch.delenv("COLUMNS", raising=False)
