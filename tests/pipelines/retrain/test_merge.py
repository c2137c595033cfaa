from pathlib import Path

import pytest

from pipelines.retrain.merge import merged_tests
from surrogate import InputError
from surrogate.model import features

FILES = [Path("first.csv"), Path("second.csv")]


@pytest.fixture(autouse=True)
def two_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    FILES[0].write_text("d_mm,h_sc_mm,f_c_mpa,q_m_kn\n19,100,33,100\n")
    FILES[1].write_text("d_mm,h_sc_mm,f_c_mpa,q_m_kn\n19,100,33,100.2\n19,100,33,100\n")


def merged_loads(say, keep=()):
    tests = merged_tests(FILES, {}, say, keep)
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


def test_replicates_from_a_database_take_the_place_of_their_bundled_mean():
    # Made-up loads, around the bundled means G1F and D23, and a copy of the bundled specimen S1-1.
    FILES[0].write_text(
        "study,specimen,database,d_mm,h_sc_mm,f_c_mpa,h_p_mm,b_0_mm,t_mm,position,q_m_kn\n"
        "Yuan 1996,G1F-1,deck,19,120,35,80,140,1.14,F,94\n"
        "Yuan 1996,G1F-2,deck,19,120,35,80,140,1.14,F,91\n"
        "Roddenberry,D67,deck,22.2,127,36.2,76.2,152,0.91,U,51\n"
        "Roddenberry,D68,deck,22.2,127,36.2,76.2,152,0.91,U,80\n"
        "Lloyd & Wright,S1/1,deck,19,95,38,50,150,1.15,C,96\n"
    )
    said = []
    tests = merged_tests([FILES[0], FILES[0]], {}, said.append).set_index("specimen")
    assert len(tests) == 100 - 2 + 4
    assert not {"G1F", "D23", "S1/1"} & set(tests.index)
    assert tests.study.nunique() == 10
    assert tests.s_m_mm[["G1F-1", "G1F-2"]].fillna(0).tolist() == [0, 3.8]
    assert (
        "The bundled mean Rambo-Roddenberry 2002 D23 gives way to its tests in first.csv: rows 3, 4" in said
    )


def test_a_user_s_own_column_database_marks_no_test_as_imported():
    FILES[0].write_text("d_mm,h_sc_mm,f_c_mpa,q_m_kn,database\n19,100,33,100,ours\n")
    assert merged_tests(FILES[:1], {}, print).database.isna().all()
