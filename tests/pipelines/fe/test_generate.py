"""Campaigns, through the command and real Dask processes on loopback."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from pathlib import Path

import pytest

from pipelines.fe import cluster, generate
from surrogate import Connection, InputError, bundled
from surrogate.fe import campaign
from surrogate.fe.settings import Settings
from surrogate.learn.emulator import adaptive

FIXTURE = Path(__file__).parents[2] / "fixtures" / "formats" / "campaign-1"
STUD = Connection(d_mm=19, h_sc_mm=100, f_c_mpa=30)
GENERATE = [sys.executable, "-m", "pipelines.cli", "generate", "--steps", "4000"]
DASK_WITHOUT_STUDSLIP = [
    sys.executable,
    "-c",
    "import sys; sys.modules.update(pipelines=None, surrogate=None); from dask.__main__ import main; main()",
]


@contextmanager
def started(*command, cwd):
    process = subprocess.Popen(
        [*map(str, command)], cwd=cwd, start_new_session=True, stderr=subprocess.DEVNULL
    )
    try:
        yield process
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def wait_until(condition):
    deadline = time.monotonic() + 240
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)


def some_runs_in(folder, count):
    return lambda: len(list(folder.glob("pending/[!.]*"))) >= count


def test_it_resumes_after_a_kill_and_repeats_nothing(tmp_path):
    folder = tmp_path / "fe"
    command = [*GENERATE, "--runs", "6", "--seed", "4", "-o", str(folder)]
    with started(*command, cwd=tmp_path):
        wait_until(some_runs_in(folder, 2))
    before = campaign.read_runs(folder)
    assert 2 <= len(before) < 6
    resumed = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    after = campaign.read_runs(folder)
    assert f"{6 - len(before)}/{6 - len(before)}" in resumed.stderr
    assert after.run_id.nunique() == len(after) == 6
    assert list(after.set_index("run_id").seconds[before.run_id].fillna(0)) == list(before.seconds.fillna(0))
    assert not list(folder.glob("pending/[!.]*"))


def test_a_scheduler_without_studslip_finishes_although_a_worker_dies(tmp_path):
    folder, address_file = tmp_path / "fe", tmp_path / "scheduler.json"
    dask, local = (
        [sys.executable, "-m", "dask"],
        ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"],
    )
    with ExitStack() as stack:
        stack.enter_context(
            started(
                *DASK_WITHOUT_STUDSLIP,
                "scheduler",
                *local,
                "--port",
                0,
                "--scheduler-file",
                address_file,
                cwd=tmp_path,
            )
        )
        wait_until(lambda: address_file.exists() and address_file.read_text().endswith("}"))
        address, workers = json.loads(address_file.read_text())["address"], []
        for name in ("a", "b"):
            (tmp_path / name).mkdir()
            command = [*dask, "worker", address, *local, "--nthreads", 1, "--no-nanny"]
            workers.append(stack.enter_context(started(*command, cwd=tmp_path / name)))
        with cluster.connect(address) as client:
            client.wait_for_workers(2, timeout=120)
        process = stack.enter_context(
            started(*GENERATE, "--runs", 6, "--seed", 4, "--scheduler", address, "-o", "fe", cwd=tmp_path)
        )
        wait_until(some_runs_in(folder, 1))
        assert process.poll() is None
        workers[0].kill()
        assert process.wait(240) == 0
    runs = campaign.read_runs(folder)
    assert runs.run_id.nunique() == len(runs) == 6
    assert campaign.ERROR not in set(runs.status)
    assert not list(tmp_path.glob("[ab]/*"))


@pytest.fixture
def client():
    from distributed import Client

    with Client(
        processes=False, protocol="tcp", n_workers=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as in_process:
        yield in_process


def run_into(client, folder, resolution):
    with campaign.writing(folder, Settings(**resolution).version):
        cluster.run_missing(client, folder, [cluster.Job(STUD, "example")], resolution)
    return campaign.read_runs(folder)


def test_a_crash_is_tried_again_and_both_it_and_a_refusal_stay_on_record(client, tmp_path, monkeypatch):
    too_fast = {"steps": 100, "refinement": 0.5}
    with monkeypatch.context() as patch:
        patch.setattr(cluster, "analyse", lambda *_: 1 / 0)
        assert list(run_into(client, tmp_path, too_fast).status) == ["error"]
    runs = run_into(client, tmp_path, too_fast)
    assert list(runs.status) == ["error", "failed"]
    assert "ZeroDivisionError" in runs.cause[0]
    assert runs.cause[1].startswith(("not quasi-static", "unstable"))
    assert runs.fe_q_m_kn.isna().all()


def other_solver(*_):
    return {"solver_version": "0+other", "status": "finished"}


def test_solver_versions_are_never_mixed(client, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "run_one", other_solver)
    with pytest.raises(InputError, match="a worker has solver 0"):
        run_into(client, tmp_path, {})
    assert campaign.read_runs(tmp_path).empty
    with pytest.raises(InputError, match="use another folder"):
        run_into(client, tmp_path, {"steps": 5000})


def test_with_no_workers_yet_it_says_that_it_waits(client, tmp_path, monkeypatch, capsys):
    as_completed = cluster.as_completed
    said = []

    def once_a_worker_comes(futures):
        said.append(capsys.readouterr().err)
        client.cluster.scale(1)
        return as_completed(futures)

    outcome = {"solver_version": Settings().version, "status": campaign.FAILED}
    monkeypatch.setattr(cluster, "run_one", lambda *_: outcome)
    monkeypatch.setattr(cluster, "as_completed", once_a_worker_comes)
    run_into(client, tmp_path / "at once", {})
    client.cluster.scale(0)
    wait_until(lambda: not client.nthreads())
    assert list(run_into(client, tmp_path / "later", {}).status) == ["failed"]
    assert ["Waiting for workers" in text for text in said] == [False, True]


def test_a_worker_without_the_solver_is_named(client, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "run_one", lambda *_: __import__("absent_module"))
    with pytest.raises(InputError, match=r"absent_module.*on every worker"):
        run_into(client, tmp_path, {})


def test_any_part_of_a_campaign_mixes_both_designs_and_a_longer_one_extends_it():
    short, long = (generate._space_filling(count, 0.7, 0) for count in (20, 100))
    assert sum(job.origin == "ordinary_seed_0" for job in long[:50]) == 35
    assert set(short) <= set(long)


@pytest.mark.parametrize(
    ("asked", "origin"),
    [
        ({"runs": 0, "curve_runs": 5}, "adaptive_curve_seed_0"),
        ({"runs": 5, "adaptive_share": 1}, "adaptive_seed_0"),
    ],
)
def test_adaptive_runs_come_in_rounds_and_are_not_added_twice(tmp_path, monkeypatch, asked, origin):
    rounds = []

    def record(_, folder, jobs, __):
        rounds.extend([len(jobs)] if jobs else [])
        for job in jobs:
            named = {"run_id": campaign.run_id(job.connection), "origin": job.origin}
            campaign.add_run(
                folder, named | {"solver_version": Settings().version, "status": campaign.FAILED}
            )

    monkeypatch.setattr(generate, "connect", lambda *_: nullcontext())
    monkeypatch.setattr(generate, "run_missing", record)
    for name in ("_CURVE_ROUND", "_ADAPTIVE_ROUND"):
        monkeypatch.setattr(generate, name, 3)
    for name in ("least_certain", "least_certain_curves"):
        monkeypatch.setattr(adaptive, name, lambda _, candidates, count, __: candidates[:count])
    for _ in range(2):
        assert list(generate.generate(tmp_path, **asked).origin) == [origin] * 5
    assert rounds == [3, 2]


def test_candidates_for_the_curve_are_mostly_brittle_and_still_span_every_toughness():
    toughness = generate._curve_candidates(seed=3).concrete_toughness
    assert (toughness == 0).mean() == pytest.approx(2 / 3, abs=0.01)
    assert list(toughness[toughness > 0].quantile([0, 0.5, 1])) == pytest.approx([0, 0.5, 1], abs=0.01)


def test_one_writer_at_a_time(tmp_path):
    with (
        campaign.writing(tmp_path, "1"),
        pytest.raises(InputError, match="another process"),
        campaign.writing(tmp_path, "1"),
    ):
        pass


def test_a_campaign_of_format_1_opens_whole_with_its_pending_run():
    runs = campaign.read_runs(FIXTURE)
    assert len(runs) == 3
    assert [max(curve) for curve in runs.load_kn] == pytest.approx(list(runs.fe_q_m_kn))


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("campaign.json", '{"format_version": 99, "solver_version": "x"}', "newer format"),
        ("campaign.json", '{"format_version": 1, "solver_version": "x"}', "mixes solver version"),
        ("campaign.json", "", "damaged"),
        ("runs.parquet", "x", "runs.parquet is damaged"),
    ],
)
def test_a_damaged_or_newer_campaign_is_refused(tmp_path, name, content, cause):
    shutil.copytree(FIXTURE, tmp_path, dirs_exist_ok=True)
    (tmp_path / name).write_text(content)
    with pytest.raises(InputError, match=cause):
        campaign.read_runs(tmp_path)


def test_the_designs_of_a_campaign_from_before_toughness_are_not_run_again():
    designs = generate._space_filling(12, 0.7, seed=0)
    assert all(job.connection.concrete_toughness > 0 for job in designs)
    assert generate._not_yet_run_brittle(designs, bundled.CAMPAIGN) == []
    others = generate._space_filling(12, 0.7, seed=5)
    assert generate._not_yet_run_brittle(others, bundled.CAMPAIGN) == others
