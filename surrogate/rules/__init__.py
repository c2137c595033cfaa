"""Design rules for the resistance of a headed stud, one module per rule. See docs/rules.md."""

from surrogate.rules.beta import ec4_and_beta
from surrogate.rules.ollgaard import ollgaard_load_kn
from surrogate.rules.registry import RULES
from surrogate.rules.rule import BASES
from surrogate.rules.spremic import stud_group
from surrogate.rules.table import apply_rules

__all__ = ["BASES", "RULES", "apply_rules", "ec4_and_beta", "ollgaard_load_kn", "stud_group"]
