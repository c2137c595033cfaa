import os
import runpy
import subprocess
import sys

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


def test_of_two_processes_that_start_together_one_compiles(tmp_path):
    (tmp_path / "tiny.py").write_text(TINY + "\nprint('ready', flush=True)\ninput()\nprint(tiny(1))\n")
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    command = [sys.executable, tmp_path / "tiny.py"]
    processes = [subprocess.Popen(command, env=environment, text=True, **pipes) for _ in range(2)]
    assert [process.stdout.readline() for process in processes] == ["ready\n"] * 2
    for process in processes:
        print(file=process.stdin, flush=True)
    results, messages = zip(*(process.communicate() for process in processes), strict=True)
    assert results == ("42\n", "42\n")
    assert "".join(messages).count("Compiling") == 1
