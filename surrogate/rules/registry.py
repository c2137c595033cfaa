"""Every rule for a single stud, in the order of the result's columns."""

from collections.abc import Mapping
from types import MappingProxyType

from surrogate.rules import (
    aisc,
    aisc22,
    beta,
    bonilla,
    degtyarev_hicks,
    ec4,
    ec4_annex_g,
    grant,
    hicks,
    johnson_yuan,
    lawson,
    ollgaard,
    qureshi,
)
from surrogate.rules.rule import Rule

RULES: Mapping[str, Rule] = MappingProxyType(
    {
        "ec4": ec4.RULE,
        "beta": beta.RULE,
        "aisc22": aisc22.RULE,
        "aisc": aisc.RULE,
        "johnson_yuan": johnson_yuan.RULE,
        "qureshi": qureshi.RULE,
        "bonilla": bonilla.RULE,
        "ollgaard": ollgaard.RULE,
        "grant": grant.RULE,
        "lawson": lawson.RULE,
        "hicks": hicks.RULE,
        "ec4_annex_g": ec4_annex_g.RULE,
        "degtyarev_hicks": degtyarev_hicks.RULE,
    }
)
"""The design rules by name. Each has a ``label``, and ``RULES["ec4"](stud.design).kn`` is its resistance in kN."""
