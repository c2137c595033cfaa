"""Running every case, and writing the tables and plots."""

from pathlib import Path

import pandas as pd

from pipelines.fe.cluster import connect, submit_run
from pipelines.fe.validation import cases, tables
from pipelines.fe.validation.tables import Solved
from pipelines.fe.validation.targets import checks
from surrogate.errors import InputError
from surrogate.fe.settings import Settings
from surrogate.output import report
from surrogate.output.plots import validation as plots
from surrogate.output.plots.figure import save
from surrogate.tables import write_table

_TITLE = "# Validation of the solver"
_KINDS = {
    **dict.fromkeys(("shen", "qureshi", "bonilla"), "published_fe"),
    "tests": "test",
    "means": "mean_of_tests",
}
# Each panel of the typical curves: its cases of ``cases.TYPICAL``, with their labels.
_PANELS = {
    "(a) Solid slab": {"solid": "One stud"},
    "(b) One stud in deck": {"F": "Favourable", "C": "Central", "U": "Unfavourable"},
    "(c) A favourable stud": {"F": "No normal load", "F, normal load": "Normal load"},
    "(d) A favourable pair": {"F pair": "No normal load", "F pair, normal load": "Normal load"},
}
_COLUMNS = [
    *("study", "specimen", "source", "q_m_kn", "fe_q_m_kn", "ratio"),
    *("s_m_mm", "fe_s_m_mm", "failure", "fe_failure"),
]


def validate(
    output: Path, work: Path, reuse: Path | None, scheduler: str | None, workers: int | None
) -> pd.DataFrame:
    """Run every case, write README.md, cases.csv and two plots to ``output``, and return the table of targets."""
    page = output / "README.md"
    if page.exists() and not page.read_bytes().startswith(_TITLE.encode()):
        raise InputError(
            f"{page} is not an earlier validation, and would be overwritten: choose another output"
        )
    wanted = cases.all_cases()
    with connect(scheduler, workers) as client:
        solved = {name: cases.solve(client, work, table, {}, reuse) for name, table in wanted.items()}
        for name, resolution in cases.RESOLUTIONS.items():
            solved[name] = cases.solve(
                client, work, wanted["typical"].loc[list(cases.CONVERGED_ON)], resolution
            )
        again = client.gather([submit_run(client, cases.TYPICAL["F"], {}) for _ in range(2)])
    targets = pd.DataFrame(checks(solved, again[0]["load_kn"] == again[1]["load_kn"]))
    targets["met"] = targets.met.map({True: "yes", False: "no"}).fillna("")
    write_results(solved, targets, output)
    return targets


def write_results(solved: Solved, targets: pd.DataFrame, output: Path) -> None:
    compared = pd.concat(
        solved[name].filter(_COLUMNS).dropna(axis=1, how="all").assign(kind=kind)
        for name, kind in _KINDS.items()
    )
    write_table(compared.round(3), output / "cases.csv")
    save(plots.parity_figure({name: solved[name] for name in _KINDS}), output / "parity.png")
    panels = {title: solved["typical"].loc[list(own)].rename(index=own) for title, own in _PANELS.items()}
    save(plots.curves_figure(panels), output / "curves.png")
    by_study = (
        solved["tests"].groupby("study").ratio.agg(tests="size", mean="mean", lowest="min", highest="max")
    )
    shen = solved["shen"][["specimen", "q_m_kn", "fe_q_m_kn", "ratio"]]
    named = compared[compared.failure.isin(set(compared.fe_failure))]
    named = named.assign(agree=named.failure == named.fe_failure, cone=named.failure == "concrete_cone")
    modes = named.groupby("kind").agg(cases=("agree", "size"), agree=("agree", "sum"), cones=("cone", "sum"))
    report.write(
        "validation.md",
        output / "README.md",
        version=Settings().version,
        results=targets[["case", "measured"]].rename(columns={"measured": "result"}),
        hourglass=solved["random"].hourglass_ratio,
        by_study=by_study.reset_index(),
        shen=shen.set_axis(["model", "Shen (kN)", "ours (kN)", "ratio"], axis=1),
        slips=tables.slip_medians(solved["slips"]).map("{:.1f}".format, na_action="ignore").reset_index(),
        along=tables.ribs_along(solved["along"]),
        restraint=tables.by_restraint(solved["restraint"]).reset_index(),
        modes=modes.reset_index(),
    )
