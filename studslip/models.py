"""Training a model, and writing one out for other programs."""

import shutil
import tempfile
from collections.abc import Iterable
from os import PathLike
from pathlib import Path

import pandas as pd

from pipelines.extras import needing
from studslip._arguments import File, Tests, checked_tests, paths, speaker
from surrogate.errors import ModelError
from surrogate.model.predictor import Predictor
from surrogate.tables import write_table


def retrain(
    tests: Tests | Iterable[Tests] = (),
    output: File | None = None,
    *,
    config: File = "default",
    fe: File | Iterable[File] = (),
    keep: Iterable[str] = (),
    track: File | None = None,
    verbose: bool = True,
) -> Predictor:
    """Train a model on the bundled data and yours, as ``studslip retrain`` does. It needs the extra ``train``.

    Parameters
    ----------
    tests : path or DataFrame, or a list of them
        Your push-out tests, in mm, MPa and kN per stud. Messages call the DataFrames tests.csv, tests-2.csv and
        so on, and a test without a ``study`` takes that name.
    output : path, optional
        The model folder, which gets the report too. The default is the config's, such as runs/model.
    config : str or path
        "default", "quick", "release" or a TOML file.
    fe : path or list of paths
        Campaigns from ``studslip generate``.
    keep : list of str
        Rows that count although they look like a repeat, as "FILE:ROW", from 1.
    track : path, optional
        A folder to keep MLflow's mlruns/ in, and the stages that a later run may skip. Without one, only
        ``output`` is written.
    verbose : bool
        Print on stderr the stages, the tests that are not counted twice, and the gates.

    Returns
    -------
    Predictor
        The new model. Its scores are in ``info["metrics"]``.

    Raises
    ------
    ModelError
        If the new model fails a gate. ``output`` is then unchanged, and the message says where the candidate is.

    Examples
    --------
    >>> model = studslip.retrain("laboratory.csv", "runs/ours", config="quick")  # doctest: +SKIP
    """
    say = speaker(verbose)
    scratch = Path(tempfile.mkdtemp(prefix="studslip-"))
    rejected = False
    try:
        files, written = _as_files(tests, scratch)
        kept = [
            f"{written.get(file, file)}:{row}" for file, _, row in (each.rpartition(":") for each in keep)
        ]

        def tell(message: str) -> None:
            for name, path in written.items():
                message = message.replace(str(path), name)
            say(message)

        with needing("train"):
            from pipelines.retrain import run
            from pipelines.retrain.config import config_name, load_config
            from pipelines.retrain.merge import merge

            settings = load_config(str(config))
            data = merge(files, paths(fe), {}, tell, kept)
            destination = Path(output or settings.output)
            work = scratch if track is None else Path(track)
            outcome = run.retrain(
                settings, config_name(str(config)), data, destination, work, say, track is not None
            )
        if outcome.failed:
            rejected = (
                track is None
            )  # the candidate is in the scratch folder, and its report says what went wrong
            failures = "; ".join(
                f"{each.gate} ({each.detail})" for each in outcome.verdicts if not each.passed
            )
            raise ModelError(
                f"failed gates: {failures}. {destination} is unchanged; the candidate is {outcome.folder}"
            )
        return Predictor.load(outcome.folder)
    finally:
        if not rejected:
            shutil.rmtree(scratch, ignore_errors=True)


def export(
    path: File, predictor: Predictor | None = None, *, level: float = 0.9, laboratory: str | None = None
) -> Path:
    """Write a model as one ONNX file, which needs no Python. It needs the extra ``export``.

    The file takes the inputs of ``Connection`` in mm and MPa, with the same defaults and checks. It gives Q_m in kN
    with its interval, the slips in mm, the curve with its band, the chances, ``in_domain`` and ``valid``.

    Parameters
    ----------
    path : path
        The file to write. Its name ends in .onnx.
    predictor : Predictor, optional
        The default is the shipped model.
    level : float
        The share of tests that the intervals and the band should hold.
    laboratory : str, optional
        One of ``predictor.laboratories``, to predict the next test there instead of one in a new laboratory.

    Returns
    -------
    Path
        The file.

    Examples
    --------
    >>> file = studslip.export("stud.onnx", level=0.95)
    """
    with needing("export"):
        from pipelines import export as stage
    stage.export(predictor or Predictor.load(), Path(path), level, laboratory)
    return Path(path)


def _as_files(tests: Tests | Iterable[Tests], folder: Path) -> tuple[list[Path], dict[str, Path]]:
    """A file for each source, and by name those that were written to ``folder`` for a DataFrame."""
    files = []
    written: dict[str, Path] = {}
    for source in [tests] if isinstance(tests, str | PathLike | pd.DataFrame) else tests:
        if isinstance(source, pd.DataFrame):
            name = f"tests-{len(written) + 1}.csv" if written else "tests.csv"
            written[name] = folder / name
            write_table(checked_tests(source), written[name])
            files.append(written[name])
        else:
            files.append(Path(source))
    return files, written
