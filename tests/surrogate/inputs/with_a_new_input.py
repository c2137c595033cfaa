"""Run by test_declaration.py, on a copy of the packages that declares ``head_h_mm``."""

import runpy
import sys
from pathlib import Path

import pytest
from fastapi.testclient import TestClient
from typer.testing import CliRunner

from pipelines.cli.app import app
from surrogate import Connection, InputError, Predictor
from surrogate.api import create_app
from surrogate.fe import campaign
from surrogate.inputs.batch import to_connections
from surrogate.sensitivity import run_study
from surrogate.tables import read_table

root = Path(sys.argv[1])
formats = root / "tests" / "fixtures" / "formats"
stud = {"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 30}

assert Connection(**stud).design.head_h_mm == 10
with pytest.raises(ValueError, match="outside 5 to 20 mm; is it in inches"):
    Connection(**stud, head_h_mm=0.375)

Path("theirs.csv").write_text("d_mm,h_sc_mm,f_c_mpa,Head height (in)\n19,100,30,0.5\n")
assert read_table("theirs.csv").head_h_mm[0] == 12.7

options = ["--d-mm", "19", "--h-sc-mm", "100", "--f-c-mpa", "30", "--head-h-mm", "12", "--format", "csv"]
assert "head_h_mm" in CliRunner().invoke(app, ["rules", *options]).stdout

client = TestClient(create_app(formats / "model-1"))
described = client.get("/openapi.json").json()["components"]["schemas"]["ConnectionInput"]["properties"]
assert described["head_h_mm"]["description"] == "Head height, mm. Default: 10"
assert '"name": "head_h_mm"' in client.get("/_page/declared.js").text

reference = runpy.run_path(str(root / "docs" / "reference.py"))
assert "| `head_h_mm` | Head height, mm | 5 to 20 | 10 |" in reference["inputs_page"]()

model = Predictor.load(formats / "model-1")
assert (
    model.predict(Connection(**stud, head_h_mm=10)).pred_q_m_kn
    == model.predict(Connection(**stud)).pred_q_m_kn
)
with pytest.raises(InputError, match="row 1, column head_h_mm: this model cannot predict head_h_mm=12"):
    model.predict([stud | {"head_h_mm": 12}])

sweep = {"variable": "head_h_mm", "range": [8, 12], "points": 3}
assert list(run_study({"connection": stud, "sweep": sweep}, model).tables["sweep_1"].head_h_mm) == [8, 10, 12]

for name in ("campaign-1", "campaign-2"):
    runs = campaign.read_runs(formats / name)
    assert list(map(campaign.run_id, to_connections(runs.drop(columns="uplift_restraint")))) == list(
        runs.run_id
    )
assert campaign.run_id(Connection(**stud, head_h_mm=12)) != campaign.run_id(Connection(**stud))
