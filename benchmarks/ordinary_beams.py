"""How often the analysis raises an alarm on ordinary secondary beams that pass EN 1994.

python benchmarks/ordinary_beams.py [--model DIR]

The beams are made up: office floors on usual decks, each with the lightest section that passes with the
fewest studs that it needs, which is the hardest case for the studs.
"""

import argparse
from itertools import product

import pandas as pd

from surrogate import Predictor, check_beams
from surrogate.beams.checks.verdict import studs_needed
from surrogate.beams.results import check_rows
from surrogate.inputs.batch import to_frame

SPANS_M = (6, 7.5, 9, 10.5, 12, 13.5, 15)
SECTIONS = [f"IPE {depth}" for depth in (200, 220, 240, 270, 300, 330, 360, 400, 450, 500, 550, 600)]
SLABS = (
    {"deck": "ComFlor 60", "slab_depth_mm": 130, "h_sc_mm": 100, "spacing_m": 3.0},
    {"deck": "ComFlor 80", "slab_depth_mm": 150, "h_sc_mm": 125, "spacing_m": 3.75},
    {"deck": "Cofraplus 60", "slab_depth_mm": 130, "h_sc_mm": 100, "spacing_m": 2.5},
    {"deck": "Cofrastra 40", "slab_depth_mm": 120, "h_sc_mm": 100, "spacing_m": 2.5},
    {"deck": "Multideck 60-V2", "slab_depth_mm": 140, "h_sc_mm": 100, "spacing_m": 3.0, "position": "F"},
)
USES = (
    {"steel_grade": "S355", "f_c_mpa": 30, "live_kn_per_m2": 3.5, "propped": "no"},
    {"steel_grade": "S275", "f_c_mpa": 25, "live_kn_per_m2": 2.5, "propped": "no"},
    {"steel_grade": "S355", "f_c_mpa": 35, "live_kn_per_m2": 5.0, "propped": "no"},
    {"steel_grade": "S275", "f_c_mpa": 30, "live_kn_per_m2": 4.0, "propped": "yes"},
)
SHARED = {"d_mm": 19, "f_u_mpa": 450, "f_c_basis": "specified", "super_dead_kn_per_m2": 1.2}
# Pairs in every other rib give a degree of about 0.3.
TOO_FEW = (
    SHARED
    | SLABS[0]
    | USES[0]
    | {"section": "IPE 600", "span_m": 15, "slab_depth_mm": 150, "n_r": 2, "pitch_mm": 600}
)


def ordinary_beams() -> pd.DataFrame:
    beams = []
    for span_m, slab, use in product(SPANS_M, SLABS, USES):
        beam = SHARED | slab | use | {"span_m": span_m, "studs": 2 * int(span_m)}
        trials = [beam | {"section": name} for name in SECTIONS if 1000 * span_m / int(name[4:]) < 32]
        for place, checked in check_rows(to_frame(trials))[0].items():
            if needed := studs_needed(checked):
                beams.append(trials[place] | {"studs": needed})
                break
    return pd.DataFrame(beams)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--model")
    predictor = Predictor.load(parser.parse_args().model)
    results = check_beams(ordinary_beams(), predictor)
    passing = results[results["verdict"] == "pass"]
    print(f"{len(passing)} of {len(results)} beams pass EN 1994, at degrees of", end=" ")
    print(f"{passing['degree'].min():.2f} to {passing['degree'].max():.2f}")
    counts = (
        passing["outcome"]
        .value_counts()
        .reindex(["reaches M_Rd", "levels off", "unzips", "crushes"], fill_value=0)
    )
    counts["not analysed"] = len(passing) - counts.sum()
    counts["slip passes its capacity"] = passing["notes"].str.contains("slip passes").sum()
    for name, count in counts.items():
        print(f"{name:26}{count:4}{count / len(passing):7.1%}")
    print(f"median chance of reaching M_Rd: {passing['prob_reaches_m_rd'].median():.2f}")
    (few,) = check_beams([TOO_FEW], predictor).itertuples()
    print(
        f"15 m with pairs at a degree of {few.degree:.2f}: {few.outcome}, with a chance of {few.prob_reaches_m_rd:.2f}"
    )
    print(str(few.notes).partition("; checked by")[0])


if __name__ == "__main__":
    main()
