"""The decorators that compile the solver with numba, and keep it on disk."""

import hashlib
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.core.dispatcher import Dispatcher

from surrogate.fe.disk_cache import keep_on_disk

Function = TypeVar("Function", bound=Callable[..., object])

# A bare literal would promote the arithmetic to float64 and halve the lanes.
f32 = cast(Callable[[float], float], np.float32)
ZERO = f32(0)
ONE = f32(1)
HALF = f32(0.5)
THIRD = f32(1 / 3)
TINY = f32(1e-12)

_OPTIONS = {"fastmath": True, "error_model": "numpy", "nogil": True}

# numba's cache watches only the file of the cached function, so the key must carry the other files.
_SOURCES = [path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))]
_COMPILED_SOURCES = [source for source in _SOURCES if b"@inline" in source or b"@kernel" in source]
SOURCE_DIGEST = hashlib.sha256(b"".join(_COMPILED_SOURCES)).hexdigest()


def inline(function: Function) -> Function:
    """A function that is compiled into its caller, so that a loop over lanes can be vectorised."""
    return cast(Function, numba.njit(forceinline=True, no_cpython_wrapper=False, **_OPTIONS)(function))


def kernel(function: Function) -> Function:
    """A compiled loop over a group of elements.

    It is inlined too. Otherwise a fresh process would call the kernel as it was first compiled, and later
    ones the copy that was optimised again inside the cached caller, and the two round differently.
    """
    return inline(function)


class _Announcer(event.Listener):
    def __init__(self, dispatcher: Dispatcher) -> None:
        self.dispatcher = dispatcher

    def on_start(self, compilation: event.Event) -> None:
        if compilation.data["dispatcher"] is self.dispatcher:
            print("Compiling the solver for this processor. Later runs skip this.", file=sys.stderr)

    def on_end(self, compilation: event.Event) -> None:
        pass


def cached(function: Function) -> Function:
    """The solver's entry point, kept on disk where a folder is writable."""
    dispatcher = numba.njit(**_OPTIONS)(function)
    keep_on_disk(dispatcher)
    event.register("numba:compile", _Announcer(dispatcher))
    return cast(Function, dispatcher)
