import pytest

from surrogate.errors import InputError
from surrogate.output.springs import Spring, abaqus, opensees

# Synthetic, with two slips that are the same once rounded.
SPRING = Spring(3, [0, 1, 1.0000001, 15], [0, 79.9, 80, 40], "two\nlines \\")


def test_opensees_has_no_origin_rising_slips_and_a_level_end():
    text = opensees([SPRING])
    assert "Force in N, slip in mm" in text
    words = " ".join(line for line in text.splitlines() if not line.startswith("#")).replace("\\", "").split()
    assert words[:3] == ["uniaxialMaterial", "MultiLinear", "3"]
    assert list(map(float, words[3:])) == [1, 80_000, 15, 40_000, 150, 40_000]
    assert "# two lines /\n" in text


def test_openseespy_is_one_call_in_kips_and_inches():
    calls = []

    class Ops:
        uniaxialMaterial = staticmethod(lambda *arguments: calls.append(arguments))

    exec(opensees([SPRING], "us", python=True).replace("import openseespy.opensees as ops", ""), {"ops": Ops})
    assert [call[:4] for call in calls] == [("MultiLinear", 3, 0.0393701, 17.9847)]


def test_abaqus_gives_force_then_slip_both_ways():
    lines = [line for line in abaqus([SPRING]).splitlines() if not line.startswith("**")]
    assert lines[0].startswith("*Connector Behavior, name=STUD-3")
    assert lines[1] == "*Connector Elasticity, component=1, nonlinear"
    points = [tuple(map(float, line.split(","))) for line in lines[2:]]
    assert points == [(-40_000, -15), (-80_000, -1), (0, 0), (80_000, 1), (40_000, 15)]


def test_falling_slips_are_refused():
    with pytest.raises(InputError, match="slips that rise"):
        abaqus([Spring(1, [0, 2, 1], [0, 1, 2])])
