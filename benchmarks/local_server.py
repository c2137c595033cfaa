"""``studslip serve`` on a free loopback port, and headless Chromium to look at it."""

import json
import re
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple
from urllib.request import ProxyHandler, Request, build_opener

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
_NO_BACKGROUND_TRAFFIC = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
]
_DIRECT = build_opener(ProxyHandler({}))


class Server(NamedTuple):
    url: str
    pid: int
    log: Path


def fetch(url: str, body: bytes | None = None) -> bytes:
    """GET, or POST ``body``. Raises ``OSError`` unless the answer is a success."""
    with _DIRECT.open(Request(url, body, {"content-type": "application/json"}), timeout=120) as answer:
        return answer.read()


@contextmanager
def serving(*options: str) -> Iterator[Server]:
    with TemporaryDirectory() as folder, (log := Path(folder, "log")).open("w") as output:
        command = [sys.executable, "-m", "pipelines.cli", "serve", "--port", "0", *options]
        process = subprocess.Popen(command, stdout=output, stderr=output)
        try:
            yield Server(_wait_for_url(process, log), process.pid, log)
        finally:
            process.terminate()
            with suppress(subprocess.TimeoutExpired):
                process.wait(30)
            process.kill()


@contextmanager
def browsing() -> Iterator[Any]:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=_NO_BACKGROUND_TRAFFIC)


def _wait_for_url(process: subprocess.Popen[bytes], log: Path) -> str:
    deadline = time.monotonic() + 300
    while process.poll() is None and time.monotonic() < deadline:
        with suppress(OSError):
            found = re.search(r"at (http://\S+)/\n", log.read_text())
            if found and json.loads(fetch(f"{found[1]}/healthz"))["status"] == "ok":
                return found[1]
        time.sleep(0.2)
    raise RuntimeError(f"the server did not start:\n{log.read_text()}")
