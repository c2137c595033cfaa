import numpy as np
import pytest

from surrogate import Predictor
from surrogate.model.features import NAMES
from surrogate.model.model_folder import GRAPHS
from surrogate.model.prediction import Estimate
from surrogate.model.sessions import Sessions
from surrogate.sensitivity import run_study

DECK = {"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 30, "h_p_mm": 60, "b_0_mm": 150, "t_mm": 0.9}


class PowerLawSessions(Sessions):
    def __init__(self, files):
        super().__init__({name: files[name] for name in GRAPHS})

    def resistance(self, feed):
        log_d, log_f_c = (feed.features[NAMES.index(name)].astype(float) for name in ("d", "f_c"))
        return np.log(80) + 2 * log_d + 0.5 * log_f_c, np.full(len(log_d), 0.2)

    def estimate(self, feed):
        log_q, q_sd = self.resistance(feed)
        return np.array(Estimate._make(super().estimate(feed))._replace(log_q=log_q, q_sd=q_sd))


class PowerLaw(Predictor):
    """A synthetic model with closed forms: Q_m = 80 (d / 19)^2 (f_c / 30)^0.5 kN, and log_sd = 0.2."""

    def __init__(self, manifest, files):
        super().__init__(manifest, files)
        self._sessions = PowerLawSessions(files)


@pytest.fixture(scope="session")
def power_law():
    return PowerLaw.load()


@pytest.fixture(scope="session")
def study(power_law):
    """Runs parts about a central stud in a deck, on the synthetic model."""
    return lambda **settings: run_study({"connection": DECK} | settings, power_law)
