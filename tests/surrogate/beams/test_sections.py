import pytest

from surrogate.beams.sections import grades, names
from surrogate.beams.sections.shape import ISection


@pytest.mark.parametrize(
    ("name", "spellings"),
    [
        ("IPE400", "IPE 400|ipe-400|400 IPE"),
        ("HEB300", "HEB 300|HE 300 B|HE300B|HE-B 300|IPB 300"),
        ("HEA240", "HE 240 A|IPBl 240"),
        (
            "UB457x191x67",
            "UB 457x191x67|457x191x67 UKB|UKB457×191×67|457 x 191 UB 67|457*191*67|UB 457/191/67.1",
        ),
        ("UC254x254x73", "254x254x73 UKC|254x254x73"),
        ("W21x50", "W21X50|W 21 x 50|w21×50"),
        ("W530x74", "W530X74|W 530x165x74"),
        ("W410x38.8", "W410x39"),
        ("W6x8.5", "W6X8.5"),
    ],
)
def test_sections_are_found_as_people_spell_them(name, spellings):
    assert {names.find(spelling).name for spelling in spellings.split("|")} == {name}


@pytest.mark.parametrize(
    "name",
    [
        "410UB53.7",
        "IPE 400 A",
        "IPE 410",
        "HE 300",
        "HE 300 AA",
        "W21x51",
        "UB 457x191",
        "457x191x70",
        "2 IPE 400",
        "",
    ],
)
def test_a_name_that_is_only_alike_is_unknown(name):
    assert names.find(name) is None


def test_each_section_has_the_mass_in_its_name():
    by_mass = {name: sizes for name, sizes in names.catalogue().items() if "x" in name}
    assert len(by_mass) > 700
    for name, (_, h, b, t_f, t_w, r) in by_mass.items():
        depth, *_, mass = map(float, name.lstrip("UBCW").split("x"))
        kg_per_m = mass * (1.48816 if depth < 50 else 1)
        assert 7.85e-3 * ISection(h, b, t_f, t_w, 355, r).area_mm2 == pytest.approx(kg_per_m, rel=0.025), name


@pytest.mark.parametrize(
    ("grade", "t_f_mm", "f_y"),
    [
        *[
            ("S355", 20, 355),
            ("s 275 JR", 10, 275),
            ("S355J2+N", 10, 355),
            ("S460M", 50, 430),
            ("355", 10, 355),
        ],
        *[("A992", 10, 344.7), ("ASTM A572 Gr. 50", 10, 344.7), ("A36", 10, 248.2), ("A913-65", 10, 448.2)],
        *[("300PLUS", 10.9, 320), ("300PLUS", 13.2, 300), ("Q355B", 20, 345), ("350W", 10, 350)],
        *[("A572", 10, None), ("S690", 10, None), ("S355", 90, None)],
    ],
)
def test_grades(grade, t_f_mm, f_y):
    assert grades.yield_mpa(grade, t_f_mm) == pytest.approx(f_y, abs=0.05)
