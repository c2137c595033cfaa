import asyncio
import json

import httpx
import pandas as pd
import pytest

from surrogate import Connection, apply_rules
from surrogate.api.limits import MAX_BODY_BYTES, MAX_CONNECTIONS, MAX_PROBLEMS

ROUTES = ("/v1/predict", "/v1/curve", "/v1/rules")
SOLID = {"d_mm": 22, "h_sc_mm": 125, "f_c_mpa": 45, "f_c_basis": "cube", "h_p_mm": None}


def results(client, route, connections, **options):
    response = client.post(route, json={"connections": connections, **options})
    assert response.status_code == 200, response.text
    return response.json()["results"]


def close_to(row):
    """The graphs work in single precision."""
    return {name: pytest.approx(v, rel=1e-4) if isinstance(v, float) else v for name, v in row.items()}


def faults(response, status=422):
    assert response.status_code == status, response.text
    return [(fault["row"], fault["column"]) for fault in response.json()["detail"]]


# The sizes take the three ways through the server: floats, pooled arrays, and a table in a thread.
@pytest.mark.parametrize("count", [0, 1, 6, 600])
def test_predictions_are_the_librarys_in_order_after_the_input(client, predictor, stud, count):
    kinds = [stud | {"stiffener": True, "n_r": 2.0}, SOLID, stud | {"stiffener": "no", "position": "U"}]
    items = [kinds[place % 3] | {"f_c_mpa": 20 + place / 5} for place in range(count)]
    found = results(client, "/v1/predict", [item | {"id": n} for n, item in enumerate(items)], level=0.8)
    assert len(found) == count
    for place, (item, result) in enumerate(zip(items, found, strict=True)):
        expected = item | {"id": place} | predictor.predict(Connection(**item), 0.8).to_dict()
        assert list(result) == list(expected)
        assert result == close_to(expected)


def test_simultaneous_requests_each_get_their_own_answer(client, predictor, stud):
    asked = [(stud | {"f_c_mpa": 20 + n}, (0.9, 0.5, 0.9, 0.9999)[n % 4]) for n in range(24)]

    async def ask_all():
        async with httpx.AsyncClient(
            transport=httpx.ASGITransport(client.app), base_url="http://test"
        ) as pool:
            bodies = [{"connections": [item], "level": level} for item, level in asked]
            return await asyncio.gather(*(pool.post("/v1/predict", json=body) for body in bodies))

    for (item, level), response in zip(asked, client.portal.call(ask_all), strict=True):
        if level == 0.9999:
            assert faults(response) == [(None, "level")]
        else:
            expected = item | predictor.predict(Connection(**item), level).to_dict()
            assert response.json()["results"] == [close_to(expected)]


def test_curves_are_the_librarys_and_warn_outside_the_domain(client, predictor, stud):
    items = [stud, SOLID | {"f_c_mpa": 190}]
    found = results(client, "/v1/curve", items, level=0.5)
    for row, points in predictor.curve(items, 0.5).groupby("row"):
        assert found[row - 1]["row"] == row
        for name in ("slip_mm", "load_kn", "load_lo_kn", "load_hi_kn"):
            assert found[row - 1][name] == pytest.approx(points[name].tolist())
    assert [result["in_domain"] for result in found] == [True, False]
    assert "f_c_mpa" in found[1]["notes"]


@pytest.mark.parametrize("options", [{}, {"basis": "design"}, {"ribs": "along"}])
def test_rules_are_the_librarys_with_null_where_one_does_not_apply(client, stud, options):
    expected = apply_rules([stud, SOLID], **options).to_dict("records")
    for result, row in zip(results(client, "/v1/rules", [stud, SOLID], **options), expected, strict=True):
        known = {name: value for name, value in row.items() if not pd.isna(value)}
        assert {name: value for name, value in result.items() if value is not None} == pytest.approx(known)
        assert {name for name in row if name.endswith("_kn")} <= set(result)


def test_every_answer_names_the_model(client, predictor):
    responses = [client.get(route) for route in ("/healthz", "/v1/model", "/docs", "/v1/predict")]
    responses += [client.post(route, json=body) for route in ROUTES for body in ({"connections": []}, {})]
    assert [response.status_code for response in responses] == [200, 200, 404, 405, *[200, 422] * 3]
    for response in responses:
        assert response.json()["model_version"] == response.headers["x-model-version"] == predictor.version


@pytest.mark.parametrize("good_ones", [1, 100])
@pytest.mark.parametrize(
    ("column", "value", "cause"),
    [
        ("d_mm", 0.75, "inches"),
        ("d_mm", None, "not a number"),
        ("d_mm", "19", "not a number"),
        ("d_mm", True, "not a number"),
        ("d_mm", 10**400, "number"),
        ("d_mm", 10**30, "outside"),
        ("f_u_mpa", float("nan"), "finite"),
        ("f_u_mpa", float("-inf"), "finite"),
        ("f_u_mpa", 1e308, "outside"),
        ("n_r", 1.5, "whole number"),
        ("h_sc_mm", 50, "does not rise above"),
        ("position", "left", "staggered"),
        ("stiffener", 1, "yes"),
        ("fu_mpa", 450, "not a known field"),
        ("id", [], "or text"),
    ],
    ids=lambda value: str(value)[:10],
)
def test_a_bad_value_is_named_by_item_and_field(client, stud, good_ones, column, value, cause):
    body = json.dumps({"connections": [*[stud] * good_ones, stud | {column: value}]})
    for route in ROUTES:
        response = client.post(route, content=body)
        assert faults(response) == [(good_ones + 1, column)]
        assert response.json()["detail"][0]["loc"] == ["body", "connections", good_ones, column]
        assert cause in response.json()["detail"][0]["msg"]


@pytest.mark.parametrize("count", [3, 300])
def test_bad_rows_are_all_listed_up_to_the_limit(client, stud, count):
    response = client.post("/v1/predict", json={"connections": [stud | {"t_mm": 9}] * count})
    assert faults(response) == [(row + 1, "t_mm") for row in range(min(count, MAX_PROBLEMS))]


@pytest.mark.parametrize(
    "body",
    [b"", b"{", b"null", b"[]", b"\xff\xfe", b"[" * 50_000, b'{"connections": 3}', b'{"connections": [3]}']
    + [b'{"connections": [{"id": "\\ud800"}]}', b'{"connections": [], "level": %b}' % (b"9" * 9000)]
    + [b'{"connections": [], "level": %b}' % level for level in (b"NaN", b"1e999", b"90", b"0.9999")],
    ids=lambda body: repr(body[-12:]),
)
def test_a_body_that_is_no_request_is_refused(client, body):
    for route in ROUTES:
        assert faults(client.post(route, content=body))


def test_an_option_in_the_query_is_refused_rather_than_ignored(client, stud):
    assert faults(client.post("/v1/predict?level=0.5", json={"connections": [stud]})) == [(None, "level")]


def test_a_byte_order_mark_is_read_past(client):
    assert client.post("/v1/predict", content='{"connections": []}'.encode("utf-8-sig")).status_code == 200


def test_limits_are_stated_and_kept(client, stud):
    stated = client.get("/v1/model").json()["limits"]
    assert stated == {"max_body_bytes": MAX_BODY_BYTES, "max_connections": MAX_CONNECTIONS}
    assert len(results(client, "/v1/predict", [stud] * MAX_CONNECTIONS)) == MAX_CONNECTIONS
    assert faults(client.post("/v1/predict", json={"connections": [{}] * (MAX_CONNECTIONS + 1)}), 413)
    assert faults(client.post("/v1/predict", content=b'{"x": [' + b"[]," * 2_000_000), 413)
    full = b'{"connections": []}'.ljust(MAX_BODY_BYTES)
    assert client.post("/v1/predict", content=full).status_code == 200
    assert faults(client.post("/v1/predict", content=full + b" "), 413)
    assert faults(client.post("/v1/predict", content=iter([full, b" "])), 413)  # no length is stated


def test_a_tests_own_inputs_find_it_among_the_nearest(client):
    cases = client.get("/_page/cases").json()["results"]
    assert all(case["source"] and case["q_m_kn"] > 0 for case in cases)
    for case in cases[::9]:
        assert case in results(client, "/_page/view", [case["inputs"]])[0]["nearest"]


@pytest.mark.parametrize("route", ROUTES)
def test_a_deck_may_be_named(client, route):
    stud = {"d_mm": 19, "h_sc_mm": 125, "f_c_mpa": 30, "t_mm": 1.2}
    (sized,) = results(client, route, [stud | {"slab": "trapezoidal", "h_p_mm": 76.2, "b_0_mm": 152.4}])
    (named,) = results(client, route, [stud | {"deck": "3 in deck"}])
    assert all(named[name] == sized[name] for name in named if name != "deck")
    assert faults(client.post(route, json={"connections": [stud | {"deck": "Acme"}]})) == [(1, "deck")]
