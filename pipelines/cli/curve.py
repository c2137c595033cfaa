"""``studslip curve``."""

from collections.abc import Iterator
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pipelines.cli.failures import warn
from pipelines.cli.inputs import Source
from pipelines.cli.model import Laboratory, Model, say_laboratory, warn_outside_domain
from pipelines.cli.outputs import Output
from surrogate.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from surrogate.model.predictor import Predictor

_CONNECTIONS_AT_ONCE = 2000
_ROWS_EXPLAINED = 10
_MAX_SPRINGS = 10_000
_COLUMNS = ["row", "slip_mm", "load_kn", "load_lo_kn", "load_hi_kn"]


class Export(StrEnum):
    opensees = "opensees"
    openseespy = "openseespy"
    abaqus = "abaqus"


def curve(
    source: Source,
    model: Model,
    output: Output,
    plot: Annotated[Path | None, typer.Option(help="Draw the curves to a .png, .svg or .pdf file.")] = None,
    export: Annotated[
        Export | None,
        typer.Option(help="Write springs for a beam model instead, in N and mm or kips and in."),
    ] = None,
    laboratory: Laboratory = None,
) -> None:
    """The load-slip curve with its band, from 0 to 15 mm."""
    if export and (
        output.format or (output.path and output.path.suffix.lower() in (".xlsx", ".json", ".parquet"))
    ):
        raise InputError("--export writes an input file for another program, not a table in some --format")
    if plot:
        from surrogate.output.plots.figure import check_plot_path

        check_plot_path(plot)
    curves = _Curves(model.load(), model.level, laboratory)
    say_laboratory(curves.predictor, laboratory)
    pieces = curves.of(source)
    if plot:
        pieces = _drawing(pieces, curves, plot, output)
    if export:
        _export(pieces, curves, export, output)
    else:
        output.write(pieces)


class _Curves:
    """Predicts curves, and remembers what a plot or an export says about each row."""

    def __init__(self, predictor: "Predictor", level: float, laboratory: str | None) -> None:
        self.predictor = predictor
        self.level = level
        self.laboratory = laboratory
        self.outside: list[int] = []
        self.marks: dict[int, str] = {}

    def remark(self, row: int) -> str:
        """The comment that is written above a row's spring in an OpenSees or Abaqus file."""
        named = dict.fromkeys((f"row {row}", self.marks[row]))
        outside = " (outside the domain)" * (row in self.outside)
        return f"{' '.join(named)}{outside}: median curve of model {self.predictor.version}"

    def of(self, source: Source) -> "Iterator[pd.DataFrame]":
        import pandas as pd

        noted = None
        for chunk in source.chunks(refusals=self.predictor.refusals):
            if noted is None:
                noted = chunk.skipping or chunk.remarks is not None
            for start in range(0, len(chunk.frame), _CONNECTIONS_AT_ONCE):
                part = chunk.part(slice(start, start + _CONNECTIONS_AT_ONCE))
                valid = part.valid_rows()
                pieces = [self._predicted(valid, part.known)] if len(valid) else []
                if pieces and part.remarks is not None:
                    pieces[0]["notes"] = part.remarks[pieces[0]["row"] - 1].to_numpy()
                if notes := part.notes():
                    pieces.append(pd.DataFrame({"row": list(notes), "notes": list(notes.values())}))
                piece = pd.concat(pieces).sort_values("row", kind="stable", ignore_index=True)
                yield piece.reindex(columns=_COLUMNS + ["notes"] * noted)
        if len(self.outside) > _ROWS_EXPLAINED:
            warn_outside_domain(self.outside[_ROWS_EXPLAINED:], "`studslip predict` names the input")

    def _predicted(self, valid: "pd.DataFrame", known: list[str]) -> "pd.DataFrame":
        from surrogate.output.marks import marks

        rows = valid.index.to_numpy() + 1
        results = self.predictor.predict(valid[known], self.level, self.laboratory)
        if len(self.marks) <= _MAX_SPRINGS:
            self.marks |= dict(zip(rows, marks(valid), strict=True))
        for row, inside, notes in zip(rows, results["in_domain"], results["notes"], strict=True):
            if not inside:
                self.outside.append(row)
                if len(self.outside) <= _ROWS_EXPLAINED:
                    warn_outside_domain([row], notes)
        curves = self.predictor.curve(valid[known], self.level, self.laboratory)
        return curves.assign(row=rows[curves["row"].to_numpy() - 1])


def _drawing(
    pieces: "Iterator[pd.DataFrame]", curves: _Curves, path: Path, output: Output
) -> "Iterator[pd.DataFrame]":
    import pandas as pd

    from surrogate.output.plots.figure import save
    from surrogate.output.plots.load_slip import MAX_CURVES, OUTSIDE, curves_figure

    drawn = []
    labels: dict[int, str] = {}
    for piece in pieces:
        if len(labels) < MAX_CURVES:
            labels = {
                row: curves.marks[row] + OUTSIDE * (row in curves.outside)
                for row in [*curves.marks][:MAX_CURVES]
            }
            drawn.append(piece[_COLUMNS].dropna())
        yield piece
    if len(curves.marks) > MAX_CURVES:
        warn(f"the plot shows only the first {MAX_CURVES} curves")
    save(curves_figure(pd.concat(drawn), labels, curves.level, output.units), path)


def _export(pieces: "Iterator[pd.DataFrame]", curves: _Curves, export: Export, output: Output) -> None:
    from surrogate.atomic import write_text
    from surrogate.output import springs as spring_files

    springs = []
    for piece in pieces:
        if len(curves.marks) > _MAX_SPRINGS:
            raise InputError(f"an export holds {_MAX_SPRINGS:,} connections at most")
        points = piece[_COLUMNS].dropna()
        for row in points["row"].unique():
            own = points[points["row"] == row]
            springs.append(spring_files.Spring(int(row), own["slip_mm"], own["load_kn"], curves.remark(row)))
    if export == Export.abaqus:
        text = spring_files.abaqus(springs, output.units)
    else:
        text = spring_files.opensees(springs, output.units, python=export == Export.openseespy)
    if output.path and str(output.path) != "-":
        write_text(output.path, text)
    else:
        typer.echo(text, nl=False)
