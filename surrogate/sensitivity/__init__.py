"""Design-space studies: Sobol' indices, sweeps, maps, Shen's Table 4 and scatter. See docs/studies.md."""

from surrogate.sensitivity.result import StudyResult, run_study

__all__ = ["StudyResult", "run_study"]
