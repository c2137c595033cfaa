"""Stud groups against Tables 1, 5 and 6 of Spremic et al. (2016)."""

import pytest

from surrogate import Connection
from surrogate.rules import stud_group

# d, half span, Table 5's P_Rd and shear force, then Table 6's factor, resistance, groups and spacing.
BEAMS = [
    (16, 4000, 63.1, 1721.5, 0.95, 224.6, 7.66, 522),
    (16, 5000, 63.1, 2323.8, 0.95, 224.6, 10.3, 485),
    (19, 6000, 88.9, 3190.0, 0.86, 283.6, 11.3, 536),
]


def group(d, **force):
    # C35/45. The paper does not print f_u: 490 MPa gives both of its values of P_Rd.
    return stud_group(Connection(d_mm=d, h_sc_mm=100, f_c_mpa=43, f_u_mpa=490), 3 * d, **force)


def test_table_1():
    assert [group(d).alpha_g for d in (12, 16, 19)] == [1.0, 0.95, 0.86]


@pytest.mark.parametrize(
    ("d", "length", "stud_kn", "shear", "factor", "group_kn", "groups", "spacing"), BEAMS
)
def test_tables_5_and_6(d, length, stud_kn, shear, factor, group_kn, groups, spacing):
    ours = group(d, shear_kn=shear, length_mm=length)
    assert ours.stud_kn == pytest.approx(stud_kn, abs=0.05)  # the printed digit
    assert ours.group_kn == pytest.approx(factor * 4 * stud_kn, rel=0.001)  # equation (2)
    # Table 6 is lower than its own equation gives, for a reason that the paper does not state.
    excess = ours.group_kn / group_kn
    assert excess == pytest.approx({16: 1.067, 19: 1.078}[d], abs=0.001)
    # Apart from that, the number and spacing follow, to the three digits printed.
    assert ours.groups_required * excess == pytest.approx(groups, rel=0.006)
    assert length / (ours.groups_required * excess) == pytest.approx(spacing, rel=0.006)
