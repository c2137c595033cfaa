"""Plain machine learning on the tests alone, to show what mechanics adds and what a random split hides."""

import warnings

import numpy as np
import pandas as pd
from sklearn.dummy import DummyRegressor
from sklearn.ensemble import RandomForestRegressor
from sklearn.exceptions import ConvergenceWarning
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF, ConstantKernel, DotProduct, WhiteKernel
from sklearn.model_selection import KFold, LeaveOneGroupOut, cross_val_predict
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from surrogate.inputs.batch import to_design
from surrogate.learn.emulator.runs import rms
from surrogate.model.features import OF_DECK, OF_NEIGHBOURS, OF_STUD, features

_RANDOM_FOLDS = 10


def baseline_errors(tests: pd.DataFrame, seed: int) -> dict[str, dict[str, float]]:
    """The RMS error of ln Q_m by each model, on a random split and with each study left out."""
    x = features(to_design(tests), OF_STUD + OF_NEIGHBOURS + OF_DECK).T.astype(float)
    log_q = np.log(tests.q_m_kn.to_numpy(dtype=float))
    kernel = (
        ConstantKernel(0.5) * RBF(4.0) + ConstantKernel(0.05) * DotProduct(1.0, "fixed") + WhiteKernel(0.05)
    )
    models = {
        "gaussian_process": make_pipeline(
            StandardScaler(), GaussianProcessRegressor(kernel, normalize_y=True)
        ),
        "forest": RandomForestRegressor(100, random_state=seed),
        "constant": DummyRegressor(),
    }
    splits = {
        "random_split": list(KFold(_RANDOM_FOLDS, shuffle=True, random_state=seed).split(x)),
        "by_study": list(LeaveOneGroupOut().split(x, groups=tests.study)),
    }
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # a term of the kernel may rightly vanish
        # Each fold still fits its own kernel, but starts from this one and needs far fewer steps.
        process = models["gaussian_process"].fit(x, log_q)[-1]
        process.set_params(kernel=process.kernel_)
        return {
            name: {
                label: rms(cross_val_predict(model, x, log_q, cv=folds) - log_q)
                for label, folds in splits.items()
            }
            for name, model in models.items()
        }
