import pytest
import schemathesis
from hypothesis import HealthCheck, given, seed, settings, strategies
from schemathesis import GenerationMode
from schemathesis.specs.openapi.checks import positive_data_acceptance

from surrogate.inputs.connection import INPUT_COLUMNS

ROUTES = {
    "/v1/predict": "POST",
    "/v1/curve": "POST",
    "/v1/rules": "POST",
    "/v1/design": "POST",
    "/v1/layouts": "POST",
    "/v1/beam": "POST",
    "/v1/model": "GET",
    "/healthz": "GET",
}


@pytest.fixture(scope="module")
def description(client):
    return schemathesis.openapi.from_asgi("/openapi.json", client.app)


@pytest.mark.parametrize(
    ("route", "method", "mode"),
    [(route, method, GenerationMode.POSITIVE) for route, method in ROUTES.items()]
    + [(route, method, GenerationMode.NEGATIVE) for route, method in ROUTES.items() if method == "POST"],
)
@seed(0)
@settings(max_examples=30, suppress_health_check=list(HealthCheck))
@given(data=strategies.data())
def test_answers_keep_to_the_description(description, route, method, mode, data):
    case = data.draw(description[route][method].as_strategy(generation_mode=mode))
    # A schema cannot say that the stud must rise above the deck, so a body that fits it may be refused.
    case.call_and_validate(excluded_checks=[positive_data_acceptance])


def test_the_description_has_only_the_public_routes_and_examples_that_work(client):
    described = client.get("/openapi.json").json()
    assert set(described["paths"]) == set(ROUTES)
    schemas = described["components"]["schemas"]
    inputs = schemas["ConnectionInput"]["properties"]
    assert all(inputs[name]["description"] and inputs[name]["examples"] for name in INPUT_COLUMNS)
    examples = schemas["PredictRequest"]["properties"]["connections"]["examples"][0]
    for route, result in (("predict", "PredictResult"), ("curve", "CurveResult"), ("rules", "RulesResult")):
        found = client.post(f"/v1/{route}", json={"connections": examples}).json()["results"][0]
        assert set(found) - set(examples[0]) <= set(schemas[result]["properties"])


@pytest.mark.parametrize("name", ["Design", "Layouts", "Beam"])
def test_the_design_routes_examples_work_and_their_results_are_described(client, name):
    schemas = client.get("/openapi.json").json()["components"]["schemas"]
    examples = schemas[f"{name}Request"]["properties"]["connections"]["examples"][0]
    found = client.post(f"/v1/{name.lower()}", json={"connections": examples}).json()["results"][0]
    assert set(found) - set(examples[0]) <= set(schemas[f"{name}Result"]["properties"])
