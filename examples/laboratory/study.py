"""From a laboratory's records to its own model, a plan and an exported graph. The records are SYNTHETIC."""

from itertools import product

import pandas as pd
from sklearn.model_selection import GroupKFold, cross_val_score

import studslip

LABORATORY = "Synthetic example"

# 1. Reduce the logger's records, and score the shipped model before it has seen them.
tests = studslip.reduce(specimens="examples/laboratory/specimens.csv")
print(tests[["specimen", "q_m_kn", "s_m_mm", "s_u90_mm"]].round(1).to_string(index=False))
scored = studslip.evaluate(tests).tests
print(f"Mean of test / predicted by the shipped model: {scored.test_over_pred.mean():.2f}")

# 2. Fit a model, and draw the tests over its band for this laboratory.
model = studslip.retrain(tests, "our-model", verbose=False)
studslip.plots.measured_figure(tests, model, laboratory=LABORATORY).savefig("measured.png")

# 3. Score it on whole laboratories that it has not seen: ours and two of the bundled ones.
known = model.training_tests
some = known[known.study.isin([LABORATORY, "Hicks 2007", "Johnson and Yuan 1998"])]
errors = cross_val_score(
    studslip.StudRegressor(),
    some.drop(columns="q_m_kn"),
    some.q_m_kn,
    groups=some.study,
    cv=GroupKFold(3),
    scoring="neg_root_mean_squared_log_error",
)
print(f"Cross-validated RMS log error: {-errors.mean():.2f}")

# 4. Choose six more tests, for the pairs of studs that the laboratory is asked about.
deck = {"h_sc_mm": 100, "h_p_mm": 60, "b_0_mm": 150, "t_mm": 0.9}
candidates = pd.DataFrame(
    deck | {"d_mm": d_mm, "f_c_mpa": f_c_mpa, "n_r": n_r, "position": position}
    for d_mm, f_c_mpa, n_r, position in product((16, 19), (25, 35, 45), (1, 2), "FCU")
)
wanted = candidates.query("d_mm == 19 and n_r == 2")
plan = studslip.plan(candidates, wanted, tests=6, model="our-model", laboratory=LABORATORY)
print(f"{len(plan.tests)} more tests should narrow the intervals by {plan.intervals.narrowing.mean():.0%}")
plan.tests.to_csv("next-tests.csv", index=False)

# 5. Export one graph that needs no Python.
print("Wrote", studslip.export("stud.onnx", model, laboratory=LABORATORY).name)
