"""numba's cache of compiled code, made to recompile when its files are damaged, and in one process at a time.

numba trusts its files: a truncated one raises on every run, and changed machine code would be run. It has no
public hook for this, so this module alone uses the inside of its cache.
"""

import hashlib
import pickle
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from filelock import FileLock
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
    _cache_file: IndexDataCacheFile | _CheckedFiles

    def __init__(self, function: object) -> None:
        super().__init__(function)
        self._cache_file = _CheckedFiles(self._cache_file)

    def holds(self, signature: object, codegen: object) -> bool:
        return self._cache_file.load(self._index_key(signature, codegen)) is not None


def keep_on_disk(dispatcher: Any) -> None:  # numba's type for it hides the parts that are replaced here
    """Like ``cache=True``, for a function from ``numba.njit``.

    Of several processes that start with an empty cache, one compiles while the others wait for its result.
    """
    try:
        cache = dispatcher._cache = _CheckedCache(dispatcher.py_func)
    except RuntimeError:  # no folder is writable
        return
    load_or_compile = dispatcher.compile

    def compile_once(signature: object) -> object:
        with ExitStack() as held:
            with suppress(OSError, NotImplementedError):  # some file systems have no locks
                held.enter_context(FileLock(Path(cache.cache_path, "compiling.lock")))
            if cache.holds(signature, dispatcher.targetctx.codegen()):
                held.close()  # any number may load at once
            return load_or_compile(signature)

    dispatcher.compile = compile_once
