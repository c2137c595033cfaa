import runpy

import numba
import pytest

TINY = "from surrogate.fe.jit import cached\n\n@cached\ndef tiny(x):\n    return x + 41\n"


@pytest.fixture
def compiles(tmp_path, monkeypatch, capsys):
    """Runs a tiny function as a new process would, and says whether it had to be compiled."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "tiny.py").write_text(TINY)

    def run():
        assert runpy.run_path(str(tmp_path / "tiny.py"), run_name="__main__")["tiny"](1) == 42
        return "Compiling" in capsys.readouterr().err

    return run


DAMAGE = {
    "empty": lambda content: b"",
    "truncated": lambda content: content[: len(content) // 2],
    "zeroed": lambda content: bytes(len(content)),
}


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_cache_is_compiled_again_once(compiles, tmp_path, suffix, damage):
    assert [compiles(), compiles()] == [True, False]
    (path,) = tmp_path.rglob(f"*.{suffix}")
    path.write_bytes(DAMAGE[damage](path.read_bytes()))
    assert [compiles(), compiles()] == [True, False]


def test_one_changed_byte_of_compiled_code_is_noticed(compiles, tmp_path):
    compiles()
    (path,) = tmp_path.rglob("*.nbc")
    content = path.read_bytes()
    place = content.index(b"tiny", len(content) // 4)
    path.write_bytes(content[:place] + b"T" + content[place + 1 :])
    assert [compiles(), compiles()] == [True, False]
