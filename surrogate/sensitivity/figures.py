"""Each figure of a study, drawn from its result.

``part`` names one part of the study, such as ``"sweep_2"``. It defaults to the first of its kind. Units are mm,
MPa and kN.
"""

from matplotlib.figure import Figure

from surrogate.errors import InputError
from surrogate.sensitivity.result import StudyResult


def sobol_figure(result: StudyResult, part: str = "sobol_1") -> Figure:
    """Draw the first-order and total Sobol' indices of Q_m and of slip capacity.

    Parameters
    ----------
    result : StudyResult
        From ``run_study``.
    part : str
        Which ``[sobol]`` of the study, numbered from 1.

    Examples
    --------
    >>> figure = studslip.plots.sobol_figure(result)
    """
    return _figure(result, part, "sobol")


def rule_indices_figure(result: StudyResult, part: str = "sobol_1") -> Figure:
    """Draw the total Sobol' indices of Q_m over each design rule, which show what a rule misjudges.

    Parameters
    ----------
    result : StudyResult
        From ``run_study``.
    part : str
        Which ``[sobol]`` of the study, numbered from 1.

    Examples
    --------
    >>> figure = studslip.plots.rule_indices_figure(result)
    """
    return _figure(result, part, "rule_indices")


def sweep_figure(result: StudyResult, part: str = "sweep_1") -> Figure:
    """Draw Q_m in kN beside the design rules, and slips in mm, against one variable.

    Parameters
    ----------
    result : StudyResult
        From ``run_study``.
    part : str
        Which ``[sweep]`` of the study, numbered from 1.

    Examples
    --------
    >>> figure = studslip.plots.sweep_figure(result)
    """
    return _figure(result, part, "sweep")


def map_figure(result: StudyResult, part: str = "map_1") -> Figure:
    """Draw contours of Q_m in kN, slip capacity in mm, each rule and Q_m over it, against two variables.

    Parameters
    ----------
    result : StudyResult
        From ``run_study``.
    part : str
        Which ``[map]`` of the study, numbered from 1.

    Examples
    --------
    >>> figure = studslip.plots.map_figure(result)
    """
    return _figure(result, part, "map")


def unsafe_figure(result: StudyResult, part: str = "unsafe_1") -> Figure:
    """Draw contours of the probability that a push-out test falls below each design rule.

    Parameters
    ----------
    result : StudyResult
        From ``run_study``.
    part : str
        Which ``[unsafe]`` of the study, numbered from 1.

    Examples
    --------
    >>> figure = studslip.plots.unsafe_figure(result)
    """
    return _figure(result, part, "unsafe")


def beta_figure(result: StudyResult, part: str = "beta_table_1") -> Figure:
    """Draw Shen's factor β against the trough's width in mm, as predicted and as printed.

    Parameters
    ----------
    result : StudyResult
        From ``run_study``.
    part : str
        Which ``[beta_table]`` of the study, numbered from 1.

    Examples
    --------
    >>> figure = studslip.plots.beta_figure(result)
    """
    return _figure(result, part, "beta")


def scatter_figure(result: StudyResult, part: str = "scatter_1") -> Figure:
    """Draw the distribution of Q_m in kN when the inputs scatter, with and without the model's error.

    Parameters
    ----------
    result : StudyResult
        From ``run_study``.
    part : str
        Which ``[scatter]`` of the study, numbered from 1.

    Examples
    --------
    >>> figure = studslip.plots.scatter_figure(result)
    """
    return _figure(result, part, "scatter")


def _figure(result: StudyResult, part: str, kind: str) -> Figure:
    drawable = {name: s.figures[kind] for name, s in result._sections.items() if kind in s.figures}
    if part not in drawable:
        others = f"choose {' or '.join(drawable)}" if drawable else "nor has any other part of this study"
        raise InputError(f"{part} has no such figure; {others}")
    return drawable[part]()
