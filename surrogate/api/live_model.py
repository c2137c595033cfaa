"""The model that is being served, replaced when its folder holds a new one that works."""

import asyncio
import logging
import math
from pathlib import Path

from surrogate import bundled
from surrogate.errors import ModelError
from surrogate.inputs.connection import Connection
from surrogate.model.predictor import Predictor

POLL_SECONDS = 0.5
TRIAL = Connection(d_mm=19, h_sc_mm=100, f_c_mpa=30, h_p_mm=60, b_0_mm=150, t_mm=0.9)
_log = logging.getLogger("uvicorn.error")  # uvicorn's general log, despite its name


class LiveModel:
    """Holds the model in service, and reloads it when its folder changes.

    A request reads ``predictor`` once, so its numbers and its version come from the same model.
    """

    def __init__(self, folder: Path | None) -> None:
        # Links are not resolved, so that pointing one at another folder also changes the model.
        self.folder = (folder or bundled.RELEASE_MODEL).absolute()
        self._seen = self._stamps()
        self.predictor = load_working(self.folder)

    def refresh(self) -> None:
        """Load the folder if any file has changed, and keep the old model if that fails.

        A copy that is still in progress changes the files again, and so gets another try.
        """
        stamps = self._stamps()
        if stamps == self._seen or not stamps:
            return
        self._seen = stamps
        try:
            candidate = load_working(self.folder)
        except ModelError as error:
            _log.warning("Still serving model %s: %s", self.predictor.version, error)
            return
        if candidate.version != self.predictor.version:
            self.predictor = candidate
            _log.info("Now serving model %s", candidate.version)

    async def watch(self) -> None:
        while True:
            await asyncio.sleep(POLL_SECONDS)
            await asyncio.to_thread(self.refresh)

    def _stamps(self) -> set[tuple[int, ...]]:
        try:
            found = [path.lstat() for path in self.folder.iterdir()]
        except OSError:  # between two renames, or removed
            return set()
        return {(file.st_ino, file.st_size, file.st_mtime_ns, file.st_ctime_ns) for file in found}


def load_working(folder: Path | None) -> Predictor:
    """A model whose hashes match and which has answered once. Raises ``ModelError``."""
    try:
        predictor = Predictor.load(folder)
        loads_kn = [predictor.predict(TRIAL).pred_q_m_kn, *predictor.curve(TRIAL).load_kn]
        _ = predictor.info, predictor.training_tests
    except ModelError:
        raise
    except Exception as error:  # onnxruntime's errors share no narrower base
        raise ModelError(f"the model in {folder} cannot be run: {error}") from error
    if not all(map(math.isfinite, loads_kn)):
        raise ModelError(f"the model in {folder} gives loads that are not finite")
    return predictor
