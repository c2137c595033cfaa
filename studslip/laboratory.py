"""Push-out tests: from loggers' records or the public databases, and against a model."""

import html
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from pipelines import evaluate as evaluating
from pipelines import reduce as reducing
from pipelines.extras import needing
from studslip._arguments import File, Tests, checked_tests, paths, speaker
from surrogate.errors import InputError
from surrogate.inputs.batch import to_frame
from surrogate.inputs.connection import Connection
from surrogate.inputs.fields import INPUTS
from surrogate.model.predictor import Predictor
from surrogate.tables import read_table
from surrogate.tables.writing.display import readable


class Evaluation(NamedTuple):
    """What ``evaluate`` returns.

    Attributes
    ----------
    tests : DataFrame
        Each test, then its prediction and each rule's in kN, ``test_over_pred``, ``in_interval`` and ``trained_on``.
    scores : DataFrame
        The statistics of test over predicted for each ``predictor``: on ``all`` the tests and, if the model was
        trained on some, on the ``unseen``.
    findings : list of str
        What the scores do not show, such as how many tests lie outside the model's domain.

    Examples
    --------
    >>> scores = studslip.evaluate(tests).scores.set_index("predictor")
    """

    tests: pd.DataFrame
    scores: pd.DataFrame
    findings: list[str]

    def __repr__(self) -> str:
        return "\n".join([readable(evaluating.headline(self.scores), 200), *self.findings])

    def _repr_html_(self) -> str:
        table = evaluating.headline(self.scores).to_html(index=False, na_rep="", border=0)
        return f"<p>Test / predicted</p>{table}<p>{html.escape(' '.join(self.findings))}</p>"


def evaluate(
    tests: Tests, predictor: Predictor | None = None, *, level: float = 0.9, laboratory: str | None = None
) -> Evaluation:
    """Set a model and the design rules against push-out tests, on mean strengths.

    Parameters
    ----------
    tests : path or DataFrame
        The inputs in mm and MPa, with ``q_m_kn`` per stud. A file is read by ``read_tests``.
    predictor : Predictor, optional
        The default is the shipped model.
    level : float
        The share of tests that the intervals should hold.
    laboratory : str, optional
        One of ``predictor.laboratories``, if the tests were made there.

    Returns
    -------
    Evaluation

    Examples
    --------
    >>> found = studslip.evaluate("examples/laboratory/tests.csv")
    >>> missed = found.tests[~found.tests.in_interval]
    """
    table = evaluating.per_test(checked_tests(tests), predictor or Predictor.load(), level, laboratory)
    return Evaluation(table, evaluating.summary(table), evaluating.findings(table, level))


def reduce(
    records: File | Iterable[File] = (),
    connection: Connection | None = None,
    *,
    specimens: File | pd.DataFrame | None = None,
    studs: int | None = None,
    study: str | None = None,
    load_columns: str | Iterable[str] = (),
    slip_columns: str | Iterable[str] = (),
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    plot: File | None = None,
) -> pd.DataFrame:
    """Turn loggers' records into a table of tests, with EN 1994's Annex B values for each series.

    Parameters
    ----------
    records : path or list of paths
        Loggers' files or digitised curves. Leave them out if ``specimens`` has a column ``record``.
    connection : Connection, optional
        The connection of every record.
    specimens : path or DataFrame, optional
        In place of ``connection``: a row for each specimen. The records that it names are looked for beside the
        file, or, for a DataFrame, in the current folder.
    studs : int, optional
        How many studs share the logged load, unless ``specimens`` has a column ``studs``.
    study : str, optional
        The programme's name. The default comes from the files.
    load_columns, slip_columns : str or list of str
        Headers, where the channels cannot be told by their names. Loads are added, and slips averaged.
    sheet, encoding, decimal : str, optional
        What the records leave in doubt. ``decimal`` is "point" or "comma".
    plot : path, optional
        A .png, .svg or .pdf file to draw the readings and envelopes to.

    Returns
    -------
    DataFrame
        For ``evaluate`` and ``retrain``: the inputs, ``q_m_kn`` per stud, slips in mm, ``p_rk_kn`` and ``curve_kn``.

    Examples
    --------
    >>> reduced = studslip.reduce(specimens="examples/laboratory/specimens.csv")
    >>> one = studslip.reduce("examples/laboratory/A1.csv", stud, studs=8)
    """
    files = paths(records)
    listing = None
    if connection is not None and specimens is None and files:
        table = reducing.one_series(to_frame(connection), files)
    elif connection is not None or specimens is None:
        raise InputError("give either records and their connection, or specimens")
    elif isinstance(specimens, pd.DataFrame):
        rows = to_frame(specimens)
        # The reader gives None for an empty label, where NaN would pass for a name.
        gaps = {
            name: rows[name].astype(object).where(rows[name].notna(), None)
            for name in rows.columns
            if name not in INPUTS
        }
        table = reducing.matched(rows.assign(**gaps), files, Path())
    else:
        listing = Path(specimens)
        rows = read_table(listing, passed_over=reducing.OWN_HEADERS, encoding=encoding, decimal=decimal)
        table = reducing.matched(rows, files, listing.parent)
    read = reducing.Reader(
        speaker(False), _listed(load_columns), _listed(slip_columns), sheet, encoding, decimal
    )
    reduction = reducing.reduce(table, read, studs, study or reducing.default_study(table, listing))
    if plot:
        with needing("plot"):
            from surrogate.output.plots.figure import save
            from surrogate.output.plots.records import records_figure
        save(records_figure(*reduction), Path(plot))
    return reduction.tests


def import_tests(
    archives: File | Iterable[File],
    *,
    columns: Mapping[str, str] | None = None,
    force: bool = False,
    verbose: bool = True,
) -> pd.DataFrame:
    """Read Degtyarev and Hicks's public databases of push-out tests, as downloaded from Mendeley Data.

    Parameters
    ----------
    archives : path or list of paths
        The zips, or the workbooks from them.
    columns : mapping, optional
        Our names for their columns, by header or by letter: ``{"hp": "h_p_mm", "deck:K": "h_p_mm(in)"}``.
    force : bool
        Take the tests although they disagree with the published figures, which otherwise raises ``InputError``.
    verbose : bool
        Print on stderr what was read, checked and set aside.

    Returns
    -------
    DataFrame
        Tests for ``evaluate`` and ``retrain``, in mm, MPa and kN per stud.

    Examples
    --------
    >>> public = studslip.import_tests(["nfmhnzbfy9-2.zip", "rfrw3z4hs7-2.zip"])  # doctest: +SKIP
    """
    from pipelines.databases import run

    maps = [f"{theirs}={ours}" for theirs, ours in (columns or {}).items()]
    return run.import_tests(paths(archives), maps, force, speaker(verbose))


def _listed(headers: str | Iterable[str]) -> list[str]:
    return [str(header) for header in ([headers] if isinstance(headers, str | int) else headers)]
