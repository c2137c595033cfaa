"""``POST /v1/rules``."""

from collections.abc import Iterator
from typing import Literal

from pydantic import Field

from surrogate.api import answers
from surrogate.api.schemas import Batch, Row, answer_type
from surrogate.api.service import Service
from surrogate.model.predictor import Predictor
from surrogate.rules.table import COLUMNS, rule_columns


class RulesRequest(Batch):
    basis: Literal["mean", "characteristic", "design"] = Field("mean", description="Strengths and factors")
    ribs: Literal["across", "along"] = Field("across", description="How the ribs run, for every connection")


def rules(_: Predictor, request: RulesRequest) -> Iterator[Row]:
    """Resistance by EN 1994, AISC and the published design rules."""
    return answers.after_inputs(request, rule_columns(answers.to_table(request), request.basis, request.ribs))


def add_routes(service: Service) -> None:
    fields = {
        name: (float | None, Field(None, description=f"{meaning}; null where it does not apply"))
        for name, meaning in COLUMNS.items()
    }
    notes = (str, Field(description="Defaults, rules outside their range, and why a rule does not apply"))
    service.add_batch_route("rules", RulesRequest, answer_type("Rules", fields | {"notes": notes}), rules)
