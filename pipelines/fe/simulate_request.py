"""What ``simulate`` is asked for, by its command or its function, and which solver answers."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from surrogate.errors import InputError

_MODELS = ("3d", "dowel", "beam")  # the last is the dowel's earlier name
_OF_3D = ("vtk", "refinement", "steps")
_OF_DOWEL = ("history", "peak_kn", "cycles")
_LIMITS = {"refinement": (0.5, 3), "steps": (200, 10**7)}


class Request(NamedTuple):
    """The options of ``simulate``. None leaves one at its default."""

    model: str
    plot: Path | None
    vtk: Path | None
    refinement: float | None
    steps: int | None
    history: str | None
    peak_kn: float | None
    cycles: int | None

    @property
    def is_dowel(self) -> bool:
        return self.model != "3d"

    def check(self, spelt: Callable[[str], str] = str) -> None:
        """Refuse bad options before any analysis starts. ``spelt`` gives an option's name as the user knows it."""
        if self.model not in _MODELS:
            raise InputError(f"{spelt('model')} is 3d or dowel, not {self.model!r}")
        for name in _OF_3D if self.is_dowel else _OF_DOWEL:
            if getattr(self, name) is not None:
                raise InputError(f"{spelt(name)} does not apply to {spelt('model')} {self.model}")
        for name, (low, high) in _LIMITS.items():
            if (value := getattr(self, name)) is not None and not low <= value <= high:
                raise InputError(f"{spelt(name)} must be a number from {low:,} to {high:,}")
        if self.plot:
            from surrogate.output.plots.figure import check_plot_path

            check_plot_path(self.plot)

    def run(self, frame: pd.DataFrame, say: Callable[[str], None]) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Result columns with the index of ``frame``, and the steps of every run."""
        if self.is_dowel:
            from pipelines.fe.simulate_dowel import simulate_beam

            return simulate_beam(frame, self.history or "monotonic", self.peak_kn, self.cycles, self.plot)
        from pipelines.fe.simulate import simulate
        from surrogate.fe.settings import Settings

        settings = Settings(
            refinement=self.refinement or Settings.refinement, steps=self.steps or Settings.steps
        )
        return simulate(frame, settings, self.plot, self.vtk, say)
