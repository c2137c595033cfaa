import io
import json

import pandas as pd
import pytest
from fastapi.testclient import TestClient

from surrogate import check_beams, design_values, rank_layouts
from surrogate.api import create_app, limits

BEAM = {
    "section": "IPE 300",
    "steel_grade": "S275",
    "span_m": 7.5,
    "spacing_m": 3,
    "studs": 24,
    "propped": False,
}
BEAM |= {"dead_kn_per_m2": 3.5, "live_kn_per_m2": 2.5}


@pytest.mark.parametrize(
    ("route", "function", "more", "column"),
    [
        ("design", design_values, {}, "pred_q_rd_kn"),
        ("layouts", rank_layouts, {"steel_b_mm": 160}, "per_rib_kn"),
        ("beam", check_beams, BEAM, "deflection_mm"),
    ],
)
def test_a_route_answers_as_its_function_and_names_a_bad_row(client, stud, route, function, more, column):
    connections = [stud | more | {"id": "one"}, stud | more | {"f_c_mpa": 40, "id": 2}]
    results = client.post(f"/v1/{route}", json={"connections": connections}).json()["results"]
    expected = function(connections)
    assert [result[column] for result in results] == pytest.approx(expected[column].tolist())
    assert [result["id"] for result in results] == expected["id"].tolist()
    assert set(expected) <= set(results[0])
    assert client.post(f"/v1/{route}", json={"connections": []}).json()["results"] == []
    refused = client.post(f"/v1/{route}", json={"connections": [stud | more, stud | more | {"h_sc_mm": 50}]})
    (fault,) = refused.json()["detail"]
    assert (refused.status_code, fault["row"], fault["column"]) == (422, 2, "h_sc_mm")


def test_slow_tasks_have_lower_limits(client, stud):
    assert (
        client.post("/v1/beam", json={"connections": [stud | BEAM] * (limits.MAX_BEAMS + 1)}).status_code
        == 413
    )


def test_a_sheet_comes_on_request(client, stud):
    (result,) = client.post("/v1/design", json={"connections": [stud | {"id": "S1"}], "sheet": True}).json()[
        "results"
    ]
    assert "<h1>S1</h1>" in result["sheet"]


def test_a_beam_that_fails_is_answered_with_its_sheet_and_one_not_covered_is_refused(client, stud):
    heavy = stud | BEAM | {"live_kn_per_m2": 40, "id": "B1"}
    (result,) = client.post("/v1/beam", json={"connections": [heavy], "sheet": True, "by": "AB"}).json()[
        "results"
    ]
    assert (result["verdict"], result["deflection_mm"], result["studs_needed"]) == ("fail", None, None)
    assert "bending" in [check["name"] for check in result["checks"] if not check["passes"]]
    assert "<h1>B1</h1>" in result["sheet"]
    refused = client.post("/v1/beam", json={"connections": [stud | BEAM | {"remarks": "continuous"}]})
    assert refused.json()["detail"][0]["column"] == "remarks"


def upload(client, content, **options):
    return client.post("/_page/table", params={"options": json.dumps(options)}, content=content)


def test_a_spreadsheet_is_held_to_the_routes_limits_and_writes_no_formula(client):
    header = "id,d_mm,h_sc_mm,f_c_mpa\n"
    many = upload(client, header + "a,19,100,30\n" * (limits.MAX_CONNECTIONS + 1))
    assert "20000" in many.json()["detail"][0]["msg"].replace(",", "")
    assert upload(client, b"1" * (limits.MAX_BODY_BYTES + 1)).status_code == 413
    assert upload(client, b"\x00\x01\x02").status_code == 422
    assert upload(client, header, decks="/some/file").status_code == 422
    saved = pd.read_csv(io.BytesIO(upload(client, header + "=1+1,19,100,30\n", format="csv").content))
    assert saved["id"][0] == "'=1+1"


def test_the_card_is_the_folders_own_with_no_markup_or_else_a_plain_one(make_model):
    folder, version = make_model("carded")
    with TestClient(create_app(folder)) as client:
        assert "holds no card for this version" in client.get("/_page/card").text
        card = f"# Model {version}\n\n<img src=x> [a](b) ![c](d)\n\n| study |\n|---|\n| mine |\n"
        (folder / "MODEL_CARD.md").write_text(card)
        article = client.get("/_page/card").text.partition("<article>")[2]
    assert "<td>mine</td>" in article
    assert "<img" not in article
    assert "<a " not in article


def test_a_schedules_beam_opens_in_the_form_with_its_zeros_and_gives_the_same_result(client, stud):
    beam = stud | BEAM | {"propped": "no", "normal_load_ratio": 0, "uplift_restraint": 0}
    solid = {name: beam[name] for name in (*BEAM, "d_mm", "h_sc_mm", "f_c_mpa")} | {"h_p_mm": 0}
    schedule = pd.DataFrame([beam, solid]).to_csv(index=False)
    opened, opened_solid = upload(client, schedule, task="beam").json()["beams"]
    (result,) = client.post("/_page/beam", json={"connections": [opened]}).json()["results"]
    assert result["normal_load_used"] == 0
    assert result["m_peak_knm"] == pytest.approx(check_beams([beam])["m_peak_knm"][0])
    assert "h_p_mm" not in opened_solid
