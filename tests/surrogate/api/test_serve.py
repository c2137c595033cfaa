import http.client
import json
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from threading import Event

from typer.testing import CliRunner

from benchmarks.local_server import fetch, serving
from pipelines.cli.app import app
from surrogate import Connection, Predictor
from surrogate.model.install import install


def wait_for(server, text, times):
    deadline = time.monotonic() + 180
    while server.log.read_text().count(text) < times:
        assert time.monotonic() < deadline, server.log.read_text()
        time.sleep(0.1)


def test_workers_take_up_a_release_under_load_and_keep_it_when_it_is_damaged(make_model, stud):
    (folder, old), (source, new) = make_model("old"), make_model("new", multipliers={"0.9": 3.0})
    upper_kn = {
        version: Predictor.load(path).predict(Connection(**stud)).pred_q_hi_kn
        for version, path in ((old, folder), (new, source))
    }
    body, stop = json.dumps({"connections": [stud]}).encode(), Event()

    def ask():
        answer = json.loads(fetch(f"{server.url}/v1/predict", body))
        assert abs(answer["results"][0]["pred_q_hi_kn"] / upper_kn[answer["model_version"]] - 1) < 1e-4
        return answer["model_version"]

    def keep_asking():
        while not stop.wait(0.005):
            ask()

    with serving("--model", str(folder), "--workers", "2") as server, ThreadPoolExecutor() as threads:
        assert server.url.startswith("http://127.0.0.1:")
        wait_for(server, "startup complete", 2)
        assert ask() == old
        load = [threads.submit(keep_asking) for _ in range(4)]
        try:
            install(source, folder)
            wait_for(server, f"Now serving model {new}", 2)
            (folder / "resistance.onnx").write_bytes(b"cut short")
            wait_for(server, f"Still serving model {new}", 2)
        finally:
            stop.set()
        for thread in load:
            thread.result()
        assert {ask() for _ in range(10)} == {new}

        # A body that is announced as too large is refused without waiting for it.
        with closing(http.client.HTTPConnection(server.url.removeprefix("http://"), timeout=60)) as sender:
            sender.request("POST", "/v1/predict", headers={"content-length": str(10**10)})
            assert sender.getresponse().status == 413
        assert "Traceback" not in server.log.read_text()


def test_a_busy_port_and_a_missing_model_are_bad_input(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        command = ["serve", "--port", str(busy.getsockname()[1])]
        for options, cause in (([], "cannot listen"), (["--model", str(tmp_path)], "not a model folder")):
            result = CliRunner().invoke(app, command + options)
            assert result.exit_code == 2
            assert cause in result.stderr
