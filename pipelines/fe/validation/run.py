"""Running every case, and writing the tables and plots."""

from pathlib import Path

import pandas as pd

from pipelines.fe.cluster import connect, run_one
from pipelines.fe.validation import cases
from pipelines.fe.validation.targets import checks
from surrogate.atomic import write_text
from surrogate.fe.settings import Settings
from surrogate.output.plots import validation as plots
from surrogate.output.plots.figure import save
from surrogate.output.report import markdown_table
from surrogate.tables import write_table

_PUBLISHED = ("shen", "qureshi", "bonilla", "tests")
_COLUMNS = [
    "study",
    "specimen",
    "source",
    "q_m_kn",
    "fe_q_m_kn",
    "ratio",
    "s_m_mm",
    "fe_s_m_mm",
    "failure",
    "fe_failure",
]


def validate(
    output: Path, work: Path, reuse: Path | None, scheduler: str | None, workers: int | None
) -> pd.DataFrame:
    """Writes README.md, cases.csv and two plots to ``output``, and returns the table of targets."""
    tables = cases.all_cases()
    with connect(scheduler, workers) as client:
        solved = {name: cases.solve(client, work, table, {}, reuse) for name, table in tables.items()}
        for name, resolution in cases.RESOLUTIONS.items():
            solved[name] = cases.solve(
                client, work, tables["typical"].loc[list(cases.CONVERGED_ON)], resolution
            )
        again = client.gather([client.submit(run_one, cases.TYPICAL["F"], {}, pure=False) for _ in range(2)])
    targets = pd.DataFrame(checks(solved, again[0]["load_kn"] == again[1]["load_kn"]))
    targets["met"] = targets.met.map({True: "yes", False: "no"})
    write_results(solved, targets, output)
    return targets


def write_results(solved: dict[str, pd.DataFrame], targets: pd.DataFrame, output: Path) -> None:
    kinds = {name: "test" if name == "tests" else "published_fe" for name in _PUBLISHED}
    compared = pd.concat(
        solved[name][_COLUMNS].dropna(axis=1, how="all").assign(kind=kind) for name, kind in kinds.items()
    )
    write_table(compared.round(3), output / "cases.csv")
    save(plots.parity_figure({name: solved[name] for name in _PUBLISHED}), output / "parity.png")
    save(plots.curves_figure(solved["typical"]), output / "curves.png")
    by_study = (
        solved["tests"].groupby("study").ratio.agg(tests="size", mean="mean", lowest="min", highest="max")
    )
    shen = solved["shen"][["specimen", "q_m_kn", "fe_q_m_kn", "ratio"]].set_axis(
        ["model", "Shen (kN)", "ours (kN)", "ratio"], axis=1
    )
    named = compared[compared.failure.isin(set(compared.fe_failure))]
    agreement = (named.failure == named.fe_failure).groupby(named.kind).agg(cases="size", agree="sum")
    hourglass = solved["random"].hourglass_ratio
    parts = [
        "# Validation of the solver",
        f"Written by `studslip validate` with solver {Settings().version}: one set of constants and the default mesh. "
        "Ratios are published / ours. The constants were calibrated on the published FE results, so only the tests "
        "are an independent check. [cases.csv](cases.csv) lists every case.",
        markdown_table(targets),
        "![Published against our resistance](parity.png)",
        "## Typical curves",
        "A 19 x 100 mm stud of 500 MPa steel, in a 38 MPa solid slab or in 28 MPa concrete on 60 mm deck with "
        "150 mm troughs and 0.9 mm sheet. These also serve for normal load and convergence.",
        "![Load-slip curves](curves.png)",
        f"Over the random designs, hourglass energy at the peak is {hourglass.median():.0%} of internal energy "
        f"at the median, and {hourglass.max():.0%} at most.",
        *("## Tests by study", markdown_table(by_study.reset_index())),
        *("## Shen's models", markdown_table(shen)),
        *("## Failure mode, where one is published", markdown_table(agreement.reset_index())),
    ]
    write_text(output / "README.md", "\n\n".join(parts) + "\n")
