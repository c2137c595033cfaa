"""Running a study, and writing its tables and report."""

from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path

import pandas as pd

from surrogate.atomic import write_text
from surrogate.errors import InputError
from surrogate.model.predictor import Predictor
from surrogate.output.report import render
from surrogate.output.symbols import without_column_names
from surrogate.sensitivity.part import Context, Section, percent
from surrogate.sensitivity.study import DEFAULT_STUDY, Study, read_study, to_study
from surrogate.tables import write_table

# The report's heading for each kind of part, by its template.
_CHAPTERS = {
    "sobol.html": "Which inputs matter",
    "sweep.html": "One variable at a time",
    "map.html": "Two variables",
    "unsafe.html": "Where the rules are unsafe",
    "beta_table.html": "Shen's β",
    "scatter.html": "Scatter",
}


class StudyResult:
    """The results of ``run_study``, in mm, MPa and kN. ``studslip.plots`` draws its figures.

    Attributes
    ----------
    tables : dict of DataFrame
        One for each CSV file, such as ``tables["sweep_1"]``.
    warnings : list of str
        Each begins with its part's name.

    Examples
    --------
    >>> sweep = result.tables["sweep_1"]
    """

    def __init__(self, study: Study, text: str, model_version: str, sections: dict[str, Section]) -> None:
        self._study = study
        self._text = text
        self._model_version = model_version
        self._sections = sections
        self.tables: dict[str, pd.DataFrame] = {
            name + end: table for name, section in sections.items() for end, table in section.tables.items()
        }
        self.warnings = [f"{name}: {w}" for name, section in sections.items() for w in section.warnings]

    def write(self, folder: str | PathLike[str]) -> Path:
        """Write each table as CSV, the study as it was run, and the report.

        Parameters
        ----------
        folder : path
            It is made if need be, and files of the same names are replaced.

        Returns
        -------
        Path
            That of report.html.

        Examples
        --------
        >>> report = result.write("runs/pair")
        """
        folder = Path(folder)
        report = self._report()
        check_folder(folder)
        for name, table in self.tables.items():
            write_table(table, folder / f"{name}.csv")
        if self._text:
            write_text(folder / "study_as_run.toml", self._text)
        write_text(folder / "report.html", report)
        return folder / "report.html"

    def _report(self) -> str:
        chapters: dict[str, dict[str, Section]] = {}
        for name, section in self._sections.items():
            chapters.setdefault(_CHAPTERS[section.template], {})[name] = section
        return render(
            "study/report.html",
            title=self._study.title,
            model_version=self._model_version,
            seed=self._study.seed,
            level=percent(self._study.level),
            chapters=chapters,
            warnings={
                name: list(map(without_column_names, s.warnings)) for name, s in self._sections.items()
            },
        )


def check_folder(folder: Path) -> None:
    """Refuse a folder for the results that is a file, or lies under one."""
    existing = next(path for path in (folder.resolve(), *folder.resolve().parents) if path.exists())
    if not existing.is_dir():
        raise InputError(f"{existing} is a file, but a study's results go in a folder")


def run_study(
    study: str | PathLike[str] | Mapping[str, object] | None = None,
    predictor: Predictor | None = None,
    *,
    progress: Callable[[str], None] | None = None,
) -> StudyResult:
    """Run a design-space study, in mm, MPa and kN. It needs the extra ``study``.

    Parameters
    ----------
    study : path or mapping, optional
        A TOML file, or a mapping of the same shape. The default is the bundled study.
    predictor : Predictor, optional
        The default is the shipped model.
    progress : callable, optional
        Called with each part's name as it starts.

    Returns
    -------
    StudyResult

    Raises
    ------
    InputError
        For a bad study.

    Examples
    --------
    >>> sweep = {"variable": "h_sc_mm", "range": [100, 150]}
    >>> result = studslip.run_study({"connection": {"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 30}, "sweep": sweep})
    """
    if isinstance(study, Mapping):
        checked = to_study(study)
        text = ""
    else:
        checked, text = read_study(DEFAULT_STUDY if study is None else Path(study))
    predictor = predictor or Predictor.load()
    predictor.resistance([], checked.level)  # refuses a level that the tests cannot support
    context = Context(predictor, checked.connection, checked.level, checked.seed)
    parts = checked.parts()
    sections = {}
    # Sobol' parts are the slow ones, so they run last, once the others' mistakes have been found.
    for name in sorted(parts, key=lambda name: name.startswith("sobol")):
        if progress:
            progress(name)
        try:
            sections[name] = parts[name].run(context)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
    return StudyResult(checked, text, predictor.version, {name: sections[name] for name in parts})
