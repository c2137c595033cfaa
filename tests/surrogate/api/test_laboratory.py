import numpy as np
import pytest

LABORATORY = "Rambo-Roddenberry 2002"


# The sizes take the three ways through the server: floats, pooled arrays, and a table in a thread.
@pytest.mark.parametrize("count", [1, 6, 600])
@pytest.mark.parametrize(("name", "column"), [("predict", "pred_q_lo_kn"), ("curve", "load_lo_kn")])
def test_a_known_laboratory_reaches_the_model(client, predictor, stud, name, column, count):
    def last(**options):
        response = client.post(f"/v1/{name}", json={"connections": [stud] * count, **options})
        assert response.status_code == 200, response.text
        return np.ravel(response.json()["results"][-1][column]).tolist()

    expected = getattr(predictor, name)([stud], laboratory=LABORATORY)[column].tolist()
    assert last(laboratory=LABORATORY) == pytest.approx(expected, rel=1e-4)
    assert last() != pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("count", [1, 600])
@pytest.mark.parametrize("route", ["/v1/predict", "/v1/curve"])
def test_an_unknown_laboratory_is_refused_by_its_field(client, stud, route, count):
    response = client.post(route, json={"connections": [stud] * count, "laboratory": "Nowhere"})
    assert response.status_code == 422
    (fault,) = response.json()["detail"]
    assert (fault["loc"], fault["column"]) == (["body", "laboratory"], "laboratory")
    assert LABORATORY in fault["msg"]
