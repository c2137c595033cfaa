"""Tests that do not report their normal load, which is then taken as unknown and not as zero."""

import numpy as np

from surrogate.inputs.connection import is_default
from surrogate.inputs.design import Designs

# Laboratories apply either none or about a tenth. With nothing to go on, the two are equally likely.
USUAL_NORMAL_LOAD = 0.1


def both_normal_loads(tests: Designs) -> tuple[Designs, Designs]:
    """Two copies of the tests: with each unknown normal load as zero, and as the usual one."""
    pressed = np.where(
        is_default(tests.defaults, "normal_load_ratio"), USUAL_NORMAL_LOAD, tests.normal_load_ratio
    )
    return tests, tests._replace(normal_load_ratio=pressed)
