"""The model as MLflow loads it: from this code and the model folder, with no pickle."""

from typing import Any

import mlflow
import pandas as pd

from surrogate import Predictor


class StudslipModel(mlflow.pyfunc.PythonModel):
    def load_context(self, context: Any) -> None:
        self.predictor = Predictor.load(context.artifacts["model"])

    def predict(
        self, context: Any, model_input: pd.DataFrame, params: dict[str, Any] | None = None
    ) -> pd.DataFrame:
        # MLflow's params cannot be None, so no laboratory is an empty name.
        options = {name: value for name, value in (params or {}).items() if value != ""}
        return self.predictor.predict(model_input, **options)


mlflow.models.set_model(StudslipModel())
