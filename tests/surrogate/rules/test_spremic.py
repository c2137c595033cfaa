import pytest

from surrogate import Connection, InputError
from surrogate.rules import stud_group

STUD = Connection(d_mm=19, h_sc_mm=100, f_c_mpa=43)


@pytest.mark.parametrize(
    ("d_mm", "h_sc_mm", "spacing_mm", "factor"),
    [(19, 100, 94, 0.86), (19, 100, 95, 1), (13, 100, 39, 0.95), (19.05, 101.6, 57, 0.86), (22, 150, 110, 1)],
)
def test_between_entries_the_factor_is_the_lower(d_mm, h_sc_mm, spacing_mm, factor):
    assert (
        stud_group(STUD.model_copy(update={"d_mm": d_mm, "h_sc_mm": h_sc_mm}), spacing_mm).alpha_g == factor
    )


def test_whole_groups_carry_the_force_and_fill_the_length():
    group = stud_group(STUD, 57, shear_kn=3190, length_mm=6000)
    assert (group.groups - 1) * group.group_kn < 3190 <= group.groups * group.group_kn
    assert group.groups * group.group_spacing_mm == pytest.approx(6000)
    assert "do not fit" not in group.notes
    assert "do not fit" in stud_group(STUD, 57, shear_kn=3190, length_mm=1000).notes


@pytest.mark.parametrize(
    ("changes", "options", "column"),
    [
        ({"d_mm": 22}, {}, "d_mm"),
        ({"h_sc_mm": 75}, {}, "h_sc_mm"),
        ({"h_p_mm": 60, "b_0_mm": 150, "t_mm": 1}, {}, "slab"),
        ({}, {"spacing_mm": 50}, "spacing_mm"),
        ({}, {"spacing_mm": float("nan")}, "spacing_mm"),
        ({}, {"shear_kn": -1}, "shear_kn"),
        ({}, {"length_mm": 4000}, "shear_kn"),
    ],
)
def test_what_the_table_does_not_cover_is_refused(changes, options, column):
    with pytest.raises(InputError) as refusal:
        stud_group(STUD.model_copy(update=changes), **{"spacing_mm": 70} | options)
    assert [problem.column for problem in refusal.value.problems] == [column]
