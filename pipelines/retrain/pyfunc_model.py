"""The model as MLflow loads it: from this code and the model folder, with no pickle."""

from typing import Any, TypedDict

import mlflow
import numpy as np
import pandas as pd

from surrogate import Predictor


class Answer(pd.DataFrame):
    """A table whose missing numbers are served as null.

    MLflow's server writes ``to_dict`` as JSON, which has no NaN. In Python the columns stay floats.
    """

    def to_dict(self, *args: Any, **options: Any) -> Any:
        is_value = self.notna() & ~self.isin([np.inf, -np.inf])
        return pd.DataFrame(self).astype(object).where(is_value, None).to_dict(*args, **options)

    def __reduce__(self) -> str | tuple[object, ...]:
        # MLflow imports this file under a temporary name, by which no other process could find the class.
        return pd.DataFrame, (pd.DataFrame(self),)


class Params(TypedDict, total=False):
    level: float
    laboratory: str  # empty for none, as MLflow's params cannot be None


class StudslipModel(mlflow.pyfunc.PythonModel):
    """``Predictor.predict``, with ``level`` and ``laboratory`` as MLflow's params."""

    def load_context(self, context: mlflow.pyfunc.PythonModelContext) -> None:
        self.predictor = Predictor.load(context.artifacts["model"])

    def predict(
        self, context: object, model_input: pd.DataFrame, params: Params | None = None
    ) -> pd.DataFrame:
        params = params or {}
        return Answer(
            self.predictor.predict(model_input, params.get("level", 0.9), params.get("laboratory") or None)
        )


mlflow.models.set_model(StudslipModel())
