"""Load one worker of ``studslip serve`` on loopback. Needs wrk. About 2.5 minutes, or 15 s with --quick.

python benchmarks/api_load.py [--quick]
"""

import argparse
import json
import random
import shutil
import statistics
import subprocess
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import psutil
from local_server import Server, fetch, serving

CLIENTS = 8
# wrk sends each line of a file in turn, if it is given one, and ends with its figures as JSON.
SCRIPT = r"""
local prepared, turn = {}, 0
function init(args)
  if args[1] then
    for body in io.lines(args[1]) do
      prepared[#prepared + 1] = wrk.format("POST", nil, {["Content-Type"] = "application/json"}, body)
    end
  else
    prepared[1] = wrk.format()
  end
end
function request()
  turn = turn % #prepared + 1
  return prepared[turn]
end
function done(total, latency)
  local e = total.errors
  io.write(string.format("[%d, %f, %f, %d]\n", total.requests, total.requests / total.duration * 1e6,
    latency:percentile(99) / 1000, e.connect + e.read + e.write + e.status + e.timeout))
end
"""


class Load(NamedTuple):
    requests: int
    per_second: float
    p99_ms: float
    errors: int


def synthetic_connections(count: int) -> list[dict[str, Any]]:
    """All different, so that no cache could help."""
    rng = random.Random(0)
    sizes = {"d_mm": (16, 22), "h_sc_mm": (100, 125), "f_c_mpa": (20, 60), "h_p_mm": (45, 75)}
    sizes |= {"b_0_mm": (120, 180), "f_u_mpa": (450, 600)}
    return [
        {name: round(rng.uniform(*ends), 2) for name, ends in sizes.items()}
        | {"t_mm": rng.choice([0.9, 1.0, 1.2]), "n_r": rng.choice([1, 2]), "position": rng.choice("CFU")}
        for _ in range(count)
    ]


def load(server: Server, folder: Path, route: str, seconds: int, clients: int = CLIENTS) -> Load:
    command = [
        "wrk",
        "-t1",
        f"-c{clients}",
        f"-d{seconds}s",
        "-s",
        str(folder / "script.lua"),
        server.url + route,
    ]
    bodies = [] if route == "/healthz" else ["--", str(folder / "bodies")]
    run = subprocess.run(command + bodies, capture_output=True, text=True, check=True, timeout=seconds + 60)
    return Load(*json.loads(run.stdout.splitlines()[-1]))


def compare_rates(server: Server, folder: Path, seconds: int, rounds: int) -> None:
    for clients, repeats in ((CLIENTS, rounds), (1, 1)):
        # In turns, so that both routes meet the same state of the machine.
        pairs = [
            [load(server, folder, route, seconds, clients) for route in ("/healthz", "/v1/predict")]
            for _ in range(repeats)
        ]
        health, single = (
            statistics.median(run.per_second for run in runs) for runs in zip(*pairs, strict=True)
        )
        print(
            f"{clients} at a time: /healthz {health:.0f}/s, single predictions {single:.0f}/s, "
            f"ratio {single / health:.2f}, worst p99 {max(run.p99_ms for _, run in pairs):.1f} ms, "
            f"errors {sum(run.errors for pair in pairs for run in pair)}"
        )


def soak(server: Server, folder: Path, seconds: int, parts: int) -> None:
    process, runs = psutil.Process(server.pid), []
    memory = [process.memory_info().rss]
    for _ in range(parts):
        runs.append(load(server, folder, "/v1/predict", seconds))
        memory.append(process.memory_info().rss)
    print(
        f"{seconds * parts} s of load: {sum(run.requests for run in runs)} requests, "
        f"{sum(run.errors for run in runs)} errors, memory every {seconds} s (MB): "
        + " ".join(f"{size / 1e6:.1f}" for size in memory)
    )


def one_large_request(server: Server, count: int, repeats: int) -> None:
    body, seconds = json.dumps({"connections": synthetic_connections(count)}).encode(), []
    for _ in range(repeats):
        start = time.perf_counter()
        answer = fetch(f"{server.url}/v1/predict", body)
        seconds.append(time.perf_counter() - start)
        assert len(json.loads(answer)["results"]) == count
    print(
        f"{count} connections in one request: "
        f"median {statistics.median(seconds):.2f} s, worst {max(seconds):.2f} s"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    quick = parser.parse_args().quick
    if not shutil.which("wrk"):
        parser.error("wrk is not on PATH")
    with TemporaryDirectory() as name, serving() as server:
        folder = Path(name)
        (folder / "script.lua").write_text(SCRIPT)
        bodies = (json.dumps({"connections": [item]}) for item in synthetic_connections(5000))
        (folder / "bodies").write_text("\n".join(bodies))
        load(server, folder, "/v1/predict", 1)  # warm up
        compare_rates(server, folder, *((1, 2) if quick else (5, 5)))
        soak(server, folder, *((1, 2) if quick else (10, 6)))
        one_large_request(server, 10_000, 2 if quick else 5)


if __name__ == "__main__":
    main()
