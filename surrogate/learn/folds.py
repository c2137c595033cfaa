"""Judging the corrected model by leaving out whole studies."""

from collections.abc import Callable, Collection

import numpy as np
import pandas as pd
import torch

from surrogate.curves import FAILURE_MODES, ductility_class
from surrogate.evidence.unknowns import both_normal_loads
from surrogate.inputs import batch
from surrogate.inputs.design import Designs, Floats, Values
from surrogate.learn.correction import calibration
from surrogate.learn.correction.corrector import Corrected, Corrector
from surrogate.learn.correction.evidence import LOAD, Observed
from surrogate.learn.correction.fitting import Evidence
from surrogate.learn.correction.linear import Array
from surrogate.learn.emulator.networks import as_tensor
from surrogate.learn.graphs import SlipsGraph
from surrogate.model import domain
from surrogate.model.features import NAMES, features
from surrogate.model.prediction import Estimate, interval_columns, over_both_normal_loads
from surrogate.model.unknowns import narrow
from surrogate.rules import ec4_and_beta

_LEAST_TO_HALVE = 6  # tests in a laboratory
_HALVINGS = 4
_HALVED = (LOAD, "s_u90")


def cross_validate(
    corrector: Corrector, ranges: domain.Ranges, say: Callable[[str], None] = lambda _: None
) -> pd.DataFrame:
    """Each test as predicted, at level 0.9, by the whole model rebuilt and recalibrated without its study."""
    tests = corrector.data.tests
    by_study = tests.groupby("study")
    parts = []
    for place, (study, rows) in enumerate(by_study, start=1):
        say(f"leaving out study {place} of {len(by_study)}: {study}")
        parts.append(_predict(corrector, ranges, corrector.left_out(str(study)), rows))
    return tests[["study", "specimen", "q_m_kn", "s_m_mm"]].join(pd.concat(parts))


def estimate_tests(
    model: Corrected, tests: Designs, distance: Values, laboratory: str | None = None
) -> Estimate[Floats]:
    """Predict tests as ``Predictor.predict_tests`` would, from a model that has not been exported."""
    graph = SlipsGraph(model)
    number = 0 if laboratory is None else 1 + list(model.unknowns).index(laboratory)

    def estimate(c: Designs) -> Estimate[Floats]:
        inputs = narrow(features(c), NAMES, model.unknowns.get(laboratory or "", {}))
        (table,) = graph(as_tensor(inputs), as_tensor(distance), torch.tensor([number]))
        return Estimate._make(table.double().numpy())

    return over_both_normal_loads(*map(estimate, both_normal_loads(tests)))


def _predict(
    corrector: Corrector, ranges: domain.Ranges, without: Collection[str], tests: pd.DataFrame
) -> pd.DataFrame:
    design = batch.to_design(tests)
    excess = domain.excess(design, ranges)
    found = estimate_tests(corrector.build(without), design, excess.distance)
    multiplier = corrector.multipliers(without)["0.9"]
    columns: dict[str, object] = dict(interval_columns(found, multiplier, multiplier))
    columns["ductility"] = ductility_class(found.s_u_mm)
    columns["pred_failure"] = np.array(FAILURE_MODES)[found.failure.astype(int)]
    columns["in_domain"] = ~excess.outside
    columns["ec4_kn"], columns["beta_kn"] = ec4_and_beta(design)
    return pd.DataFrame(columns, index=tests.index)


def alternatives(corrector: Corrector) -> dict[str, Array]:
    """Q_m of the tests by simpler variants of the model, for comparison.

    These are the emulator alone, and the correction fitted to other data, with the same studies left out.
    """
    tests = corrector.data.tests
    load = corrector.evidence[LOAD]
    measured_kn = tests.q_m_kn.to_numpy(dtype=float)
    own_rows = {name: (tests.study == name).to_numpy() for name in calibration.laboratories(load)}

    def left_out_kn(found: Evidence | None) -> Array:
        predicted_kn = measured_kn.copy()
        for name, rows in own_rows.items():
            if found is None:
                predicted_kn[rows] /= np.exp(load.studies[name].gap)
            else:
                posterior = calibration.calibrated(
                    found, corrector.left_out, corrector.left_out(name)
                ).posterior
                predicted_kn[rows] /= np.exp(posterior.residual(found.studies[name]))
        return predicted_kn

    from_rule = np.log(measured_kn / ec4_and_beta(batch.to_design(tests))[0])
    on_rule = {name: load.studies[name]._replace(gap=from_rule[rows]) for name, rows in own_rows.items()}
    return {
        "emulator_alone": left_out_kn(None),
        "tests_only": left_out_kn(Evidence(on_rule, load.prior)),
        "our_fe_and_tests": left_out_kn(
            Evidence({name: load.studies[name] for name in own_rows}, load.prior)
        ),
    }


def halves(corrector: Corrector) -> pd.DataFrame:
    """Log errors of Q_m and of the slip capacity on random halves of each laboratory's tests.

    ``unnamed`` is for a new laboratory, and ``named`` knows the other half. The shared correction has seen neither.
    """
    random = np.random.default_rng(corrector.seed)
    parts = []
    for name in calibration.laboratories(corrector.evidence[LOAD]):
        tests = corrector.observed.take(corrector.observed.study == name)
        if len(tests.study) < _LEAST_TO_HALVE:
            continue
        for _ in range(_HALVINGS):
            seen = random.permutation(len(tests.study)) % 2 == 0
            parts += errors_given(corrector, name, tests.take(seen), tests.take(~seen))
    return pd.concat(parts)


def errors_given(corrector: Corrector, name: str, seen: Observed, unseen: Observed) -> list[pd.DataFrame]:
    """The log errors on a laboratory's ``unseen`` tests, with and without its ``seen`` ones, for each quantity."""
    fitted = corrector.fit(corrector.left_out(name))
    ranges = corrector.unknowns(fitted, seen)
    anywhere, known, there = map(corrector.studies, (unseen, seen.narrowed(ranges), unseen.narrowed(ranges)))
    parts = []
    for quantity in _HALVED:
        if name not in there[quantity] or (quantity != LOAD and unseen.off_peak.any()):
            continue
        posterior = fitted[quantity].posterior
        own, shared = (
            corrector.correction(quantity, posterior, study) for study in (known[quantity].get(name), None)
        )
        study = there[quantity][name]
        errors = {
            "unnamed": posterior.residual(anywhere[quantity][name]),
            "named": posterior.residual(study) - study.regressors @ (own.weights - shared.weights),
        }
        parts.append(pd.DataFrame(errors).assign(study=name, quantity=quantity))
    return parts
