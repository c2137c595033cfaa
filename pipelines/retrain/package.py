"""The stage that turns an emulator and the merged data into a complete model folder."""

import json
from collections.abc import Callable
from pathlib import Path

import numpy as np

from pipelines.retrain import metrics as figures
from pipelines.retrain import model_report
from surrogate.inputs import batch
from surrogate.inputs.sampling import sample_connections
from surrogate.learn import folds
from surrogate.learn.baselines import baseline_errors
from surrogate.learn.correction.corrector import Corrector
from surrogate.learn.emulator.emulator import Emulator
from surrogate.learn.export import export
from surrogate.learn.merged import Merged
from surrogate.learn.orderings import worst_orderings
from surrogate.learn.trends import worst_trends
from surrogate.model import domain, features, model_folder
from surrogate.model.model_folder import Manifest
from surrogate.model.nearness import kinds_of
from surrogate.model.predictor import Predictor
from surrogate.model.untested import UNTESTED
from surrogate.tables import write_table

_PARITY_PROBES = 1024


def package(emulator: Emulator, data: Merged, seed: int, folder: Path, say: Callable[[str], None]) -> None:
    """Correct the emulator towards the tests, export and score it, and write the model to ``folder``."""
    say(f"correcting towards {len(data.tests)} tests")
    corrector = Corrector(emulator, data, seed)
    draft = _draft_manifest(corrector, seed)
    model = corrector.build(known=draft.laboratories)
    draft = draft.model_copy(update={"unknowns": model.unknowns})
    say("exporting the graphs")
    exported = export(model, batch.to_design(sample_connections(_PARITY_PROBES, seed + 2)))
    # The trends are checked on the exported graphs, before there is a folder to load.
    predictor = Predictor(draft, exported.files)
    cv = folds.cross_validate(corrector, draft.training_domain, say)
    say("scoring the rivals, and checking the trends and orderings")
    metrics = figures.plain(
        {
            "left_out": figures.left_out(data.tests, cv, folds.alternatives(corrector), seed),
            "baselines": baseline_errors(data.tests, seed),
            "laboratory": figures.halves(folds.halves(corrector)),
            "trust": figures.trust(corrector.fit()),
            "summaries": figures.summaries(data.observed, predictor),
            "emulator": emulator.record.model_dump(exclude={"trials"}),
            "data": {"our_fe": len(data.runs), **data.observed.kind.value_counts().to_dict()},
            "trends": worst_trends(predictor, seed + 3),
            "orderings": worst_orderings(predictor, seed + 3),
        }
    ) | {"export_difference": exported.worst_difference}

    folder.mkdir(parents=True, exist_ok=True)
    for name, content in (exported.files | emulator.files()).items():
        (folder / name).write_bytes(content)
    write_table(cv.round(4), folder / model_folder.CV_PREDICTIONS)
    write_table(
        data.tests.drop(columns=["curve_kn", "batches", "mean_curve"]), folder / model_folder.TRAINING_TESTS
    )
    (folder / model_folder.METRICS).write_bytes(json.dumps(metrics, indent=1).encode() + b"\n")
    listed = {path.name: model_folder.sha256(path.read_bytes()) for path in sorted(folder.iterdir())}
    manifest = Manifest.model_validate(draft.model_dump() | {"files_sha256": listed})
    manifest = manifest.model_copy(update={"version": manifest.digest()})
    model_report.write_card(manifest, metrics, predictor, folder / model_folder.CARD)
    model_report.write_report(manifest, metrics, data, cv, emulator, predictor, folder / model_folder.REPORT)
    (folder / model_folder.MANIFEST).write_bytes(manifest.model_dump_json(indent=1).encode() + b"\n")


def _draft_manifest(corrector: Corrector, seed: int) -> Manifest:
    """The manifest, but for its files and its version."""
    data = corrector.data
    hashes = data.hashes()
    tested = batch.to_design(data.observed[data.observed.kind.isin(["test", "mean_of_tests"])])
    return Manifest.model_construct(
        format_version=model_folder.FORMAT_VERSION,
        version="",
        seed=seed,
        solver_version=data.runs.solver_version.iloc[0],
        solver_sha256=hashes["our_fe"],
        data_sha256=hashes,
        files_sha256={},
        training_domain=domain.ranges_of(batch.to_design(data.runs)),
        untested=[name for name, kind in UNTESTED.items() if not np.any(kind.applies(tested))],
        multipliers=corrector.multipliers(),
        inputs=features.known_inputs(),
        features=features.NAMES,
        laboratories=tuple(sorted(set(data.tests.study))),
        tested=kinds_of(tested),
    )
