"""A program written against a release keeps working: the surface may grow, and never shrink."""

import hashlib
import json
from pathlib import Path

import pytest

from surrogate.tables import read_table
from tests.release import surface

FIXTURES = Path(__file__).parents[1] / "fixtures"
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")
RELEASES = {path.stem: json.loads(path.read_text()) for path in sorted(FIXTURES.glob("releases/*.json"))}


@pytest.fixture(params=RELEASES)
def release(request):
    return RELEASES[request.param]


def test_every_call_still_binds(release):
    for name, methods in release["signatures"].items():
        current = surface.signatures(name)
        for method, then in methods.items():
            now = current[method]
            positional = [parameter for parameter in then if parameter[1] in POSITIONAL]
            assert [p[:2] for p in now[: len(positional)]] == [p[:2] for p in positional], (name, method)
            defaults = {parameter: default for parameter, _, default in now}
            for parameter, _, default in then:
                assert default in (None, defaults.pop(parameter)), (name, method, parameter)
            assert None not in defaults.values(), f"{name} {method} has a new required argument"


def test_classes_keep_their_members(release):
    for name, then in release["members"].items():
        kind = surface.resolve(name)
        assert set(then) <= {*dir(kind), *surface.members(kind)}, name


def test_commands_keep_their_flags_and_words(release):
    now = surface.commands()
    for command, flags in release["commands"].items():
        for flag, words in flags.items():
            accepted = now[command][flag]
            assert not accepted or set(words) <= set(accepted), (command, flag)


@pytest.mark.parametrize("run", surface.RUNS)
def test_results_keep_their_columns_in_order(run):
    now = surface.result_columns(run)
    pinned = [release["columns"][run] for release in RELEASES.values() if run in release["columns"]]
    assert pinned
    for then in pinned:
        assert [name for name in now if name in then] == then


def test_routes_and_their_fields_remain(release):
    now = surface.http()
    assert set(release["http"]["routes"]) <= set(now["routes"])
    for schema, fields in release["http"]["schemas"].items():
        assert set(fields) <= set(now["schemas"][schema]), schema


def test_samples_of_released_formats_are_untouched():
    for line in (FIXTURES / "releases" / "formats.sha256").read_text().splitlines():
        digest, name = line.split()
        assert hashlib.sha256((FIXTURES / name).read_bytes()).hexdigest() == digest, name


def test_the_released_deck_catalogue_opens_whole(tmp_path):
    decks = FIXTURES / "formats" / "decks-1.csv"
    (tmp_path / "studs.csv").write_text("d_mm,h_sc_mm,f_c_mpa,deck\n19,100,30,Example dovetail\n")
    table = read_table(tmp_path / "studs.csv", decks=decks)
    assert table.iloc[0][["slab", "h_p_mm", "b_0_mm", "t_mm"]].tolist() == ["reentrant", 50, 115, 0.9]
