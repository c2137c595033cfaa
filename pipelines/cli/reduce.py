"""``studslip reduce``."""

from pathlib import Path
from typing import Annotated

import typer

from pipelines.cli.failures import say
from pipelines.cli.inputs import ConnectionOptions, Source
from pipelines.cli.outputs import Output
from pipelines.cli.views import Column, Flag, View
from surrogate.errors import InputError

_VIEW = View(
    [
        Column("Q_m", "q_m_kn"),
        Column("s_m", "s_m_mm"),
        Column("s_u90", "s_u90_mm"),
        Column("s_u", "s_u_mm"),
        Column("stiffness", "stiffness_kn_per_mm"),
        Column("P_Rk", "p_rk_kn"),
        Column("δ_uk", "delta_uk_mm"),
    ],
    "Per stud. P_Rk and δ_uk are the series'; EN 1994 calls a stud ductile from δ_uk = 6 mm.",
    [
        Flag("G", "check the gauges", "gauges disagree|hardly moved|has no readings|is taken as the slip"),
        Flag(
            "R", "readings were left out, or the record starts under load", "were left out|record starts at"
        ),
        Flag("S", "the record ends before the load has fallen to 0.8 Q_m", "not reached"),
        Flag("B", "P_Rk or δ_uk is missing, or holds with a reserve", "Annex [BD]|^delta_uk"),
    ],
)


def reduce(
    options: ConnectionOptions,
    output: Output,
    records: Annotated[
        list[Path] | None,
        typer.Argument(
            help="Loggers' files or digitised curves, of one specimen each or of several.", show_default=False
        ),
    ] = None,
    specimens: Annotated[
        Path | None, typer.Option(help="A table with each specimen's connection, instead of options.")
    ] = None,
    studs: Annotated[int | None, typer.Option(help="How many studs share the logged load.")] = None,
    study: Annotated[str | None, typer.Option(help="The programme's name. Default: from the files.")] = None,
    load_column: Annotated[
        list[str] | None, typer.Option(help="The load's header or column number. Several are added.")
    ] = None,
    slip_column: Annotated[
        list[str] | None,
        typer.Option(help="A slip gauge's header or column number. Several are averaged."),
    ] = None,
    plot: Annotated[Path | None, typer.Option(help="Draw the records to a .png, .svg or .pdf file.")] = None,
) -> None:
    """Envelope, Q_m, slips and EN 1994 Annex B values from push-out records.

    The result is a table of tests, for `evaluate` and `retrain --tests`.
    """
    from pipelines import reduce as stage

    if plot:
        from surrogate.output.plots import figure
        from surrogate.output.plots import records as drawing

        figure.check_plot_path(plot)
    if specimens:
        table = stage.matched(
            Source(**vars(options), file=specimens).frame(passed_over=stage.OWN_HEADERS),
            records or [],
            specimens.parent,
        )
    elif records and options.given:
        table = stage.one_series(Source(**vars(options)).frame(), records)
    else:
        raise InputError(
            "give records and a connection, such as T1.csv --studs 8 --d-mm 19 --h-sc-mm 100 --f-c-mpa 30,"
            " or --specimens FILE"
        )

    sheet = None if specimens else options.sheet
    read = stage.Reader(say, load_column or (), slip_column or (), sheet, options.encoding, options.decimal)
    reduction = stage.reduce(table, read, studs, study or stage.default_study(table, specimens))
    if plot:
        figure.save(drawing.records_figure(*reduction, units=output.units), plot)
    output.write(reduction.tests, _VIEW)
