from pathlib import Path

import pytest

from pipelines.retrain.merge import merge
from surrogate import InputError
from surrogate.model import features

FILES = [Path("first.csv"), Path("second.csv")]


@pytest.fixture(autouse=True)
def two_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    FILES[0].write_text("d_mm,h_sc_mm,f_c_mpa,q_m_kn\n19,100,33,100\n")
    FILES[1].write_text("d_mm,h_sc_mm,f_c_mpa,q_m_kn\n19,100,33,100.2\n19,100,33,100\n")


def merged_loads(say, keep=()):
    tests = merge(FILES, [], {}, say, keep).tests
    return tests.q_m_kn[tests.study.isin(["first", "second"])].tolist()


def test_a_replicate_counts_and_a_repeat_says_how_to_keep_it():
    said = []
    assert merged_loads(said.append) == [100, 100.2]
    (message,) = [line for line in said if "duplicate" in line]
    assert message.endswith("--keep second.csv:2")
    assert merged_loads(print, ["second.csv:2"]) == [100, 100.2, 100]


@pytest.mark.parametrize("named", ["second.csv:3", "second.csv:0", "third.csv:1", "second.csv", "2"])
def test_keeping_a_row_that_is_not_there_is_refused(named):
    with pytest.raises(InputError, match="one of its rows"):
        merged_loads(print, [named])


def test_a_test_with_an_input_that_the_model_lacks_is_not_learnt_as_an_ordinary_one(monkeypatch):
    monkeypatch.setattr(features, "INPUTS_READ", set(features.INPUTS_READ) - {"concrete_type"})
    FILES[1].write_text(
        "d_mm,h_sc_mm,f_c_mpa,q_m_kn,concrete_type\n19,100,33,90,\n19,100,33,80,lightweight\n"
    )
    with pytest.raises(InputError, match=r"second\.csv: row 2, column concrete_type"):
        merged_loads(print)
