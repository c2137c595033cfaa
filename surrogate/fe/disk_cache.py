"""numba's cache of compiled code, made to recompile when its files are damaged.

numba trusts its files: a truncated one raises on every run, and changed machine code would be run. It has no
public hook for this, so this module alone uses the inside of its cache.
"""

import hashlib
import pickle
from contextlib import suppress
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.serialize import dumps


class _CheckedFiles:
    """Stores each entry with its key and its hash, and treats one that fails either as absent."""

    def __init__(self, files: IndexDataCacheFile) -> None:
        self._files = files

    def flush(self) -> None:
        self._files.flush()

    def load(self, key: object) -> object:
        with suppress(Exception):  # damaged bytes can make unpickling raise anything
            stored_key, digest, content = self._files.load(key)
            if stored_key == key and digest == hashlib.sha256(content).digest():
                return pickle.loads(content)
        return None

    def save(self, key: object, compiled: object) -> None:
        content = dumps(compiled)
        entry = (key, hashlib.sha256(content).digest(), content)
        try:
            self._files.save(key, entry)
        except Exception:
            # The index is damaged, so start a new one. On a full disk the run goes on without a cache.
            with suppress(OSError):
                self._files.flush()
                self._files.save(key, entry)


class _CheckedCache(FunctionCache):
    _cache_file: Any

    def __init__(self, function: object) -> None:
        super().__init__(function)
        self._cache_file = _CheckedFiles(self._cache_file)


def keep_on_disk(dispatcher: Any) -> None:
    """Like ``cache=True``, for a function from ``numba.njit``."""
    with suppress(RuntimeError):  # no folder is writable
        dispatcher._cache = _CheckedCache(dispatcher.py_func)
