"""The stage that turns an emulator and the merged data into a complete model folder."""

import json
from pathlib import Path
from typing import Any

from pipelines.retrain import model_report
from pipelines.retrain.metrics import left_out_metrics
from surrogate.inputs import batch
from surrogate.inputs.connection import REENTRANT
from surrogate.inputs.sampling import sample_connections
from surrogate.learn.correction.folds import Corrector
from surrogate.learn.emulator.emulator import Emulator
from surrogate.learn.export import export
from surrogate.learn.merged import Merged
from surrogate.learn.trends import worst_trends
from surrogate.model import model_folder
from surrogate.model.predictor import Predictor
from surrogate.tables import write_table

_PARITY_PROBES = 1024


def package(emulator: Emulator, data: Merged, seed: int, folder: Path) -> None:
    corrector = Corrector(emulator, data)
    model, cv = corrector.build(), corrector.cross_validate()
    exported = export(
        model.resistance, model.slips, batch.to_design(sample_connections(_PARITY_PROBES, seed + 2))
    )
    tested, hashes = batch.to_design(data.tests), data.hashes()
    kinds = {"reentrant": tested.slab == REENTRANT, "holes": tested.holes == 1}
    fields: dict[str, Any] = {
        "format_version": model_folder.FORMAT_VERSION,
        "seed": seed,
        "solver_version": data.runs.solver_version.iloc[0],
        "solver_sha256": hashes["our_fe"],
        "data_sha256": hashes,
        "training_domain": corrector.ranges,
        "untested": [name for name, rows in kinds.items() if not rows.any()],
        "multipliers": model.multipliers,
    }
    # The trends are checked on the exported graphs, before there is a folder to load.
    unlisted = model_folder.Manifest.model_construct(version="", files_sha256={}, **fields)
    predictor = Predictor(unlisted, exported.files)
    metrics = {
        "left_out": left_out_metrics(data.tests, cv, corrector.alternatives()),
        "emulator": {key: value for key, value in emulator.record.items() if key != "trials"},
        "data": {"our_fe": len(data.runs), **data.observed.kind.value_counts().to_dict()},
        "export_difference": exported.worst_difference,
        "trends": worst_trends(predictor, seed + 3),
    }

    folder.mkdir(parents=True, exist_ok=True)
    for name, content in exported.files.items():
        (folder / name).write_bytes(content)
    write_table(cv.round(4), folder / model_folder.CV_PREDICTIONS)
    write_table(data.tests.drop(columns="curve_kn"), folder / model_folder.TRAINING_TESTS)
    (folder / model_folder.METRICS).write_bytes(json.dumps(metrics, indent=1).encode() + b"\n")
    listed = {path.name: model_folder.sha256(path.read_bytes()) for path in sorted(folder.iterdir())}
    manifest = model_folder.Manifest(version="", files_sha256=listed, **fields)
    manifest = manifest.model_copy(update={"version": manifest.digest()})
    model_report.write_card(manifest, metrics, folder / model_folder.CARD)
    model_report.write_report(manifest, metrics, data, cv, emulator, predictor, folder / model_folder.REPORT)
    (folder / model_folder.MANIFEST).write_bytes(manifest.model_dump_json(indent=1).encode() + b"\n")
