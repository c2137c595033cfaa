"""OpenSeesPy, which needs a BLAS and a LAPACK from the system that pip cannot install."""

import os

import pytest

try:
    import openseespy.opensees as ops
except (ImportError, RuntimeError):  # it reports a missing library as RuntimeError
    ops = None

# CI installs the libraries, so there a missing OpenSees fails the tests.
needs_opensees = pytest.mark.skipif(
    ops is None and not os.environ.get("CI"),
    reason="OpenSeesPy cannot be loaded; on Debian or Ubuntu it needs `apt-get install libblas3 liblapack3`",
)
