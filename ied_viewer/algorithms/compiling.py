"""Numba kernels that still run when their cache is unwritable or damaged."""

import hashlib
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, ParamSpec, TypeVar, cast

import numba
import numpy as np

P = ParamSpec("P")
R = TypeVar("R")


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """In place of `numba.njit` with a cache. Call it from Python, not from another kernel."""
    return cast(Callable[P, R], _Kernel(function))


class _Kernel:
    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self._lock = threading.Lock()
        self._compiled: dict[tuple[Any, ...], Any] = {}

    def __call__(self, *arguments: Any) -> Any:
        kinds = tuple(map(_kind, arguments))
        if kinds not in self._compiled:
            with self._lock:
                if kinds not in self._compiled:
                    self._compiled[kinds] = self._compile(tuple(map(numba.typeof, arguments)))
        return self._compiled[kinds](*arguments)

    def _compile(self, signature: tuple[Any, ...]) -> Any:
        try:
            compiled = numba.njit(cache=True, nogil=True)(self._function)
            folder = Path(compiled.stats.cache_path)
            # Damaged machine code would crash the process, so it must not even be loaded.
            for file in self._files(folder):
                if not _is_intact(file):
                    file.unlink(missing_ok=True)
            compiled.compile(signature)
        except Exception:  # a cache fails in any way, and a fault in the kernel recurs below
            return numba.njit(nogil=True)(self._function)
        if compiled.stats.cache_misses:
            with suppress(OSError):
                for file in self._files(folder):
                    _checksum_file(file).write_bytes(_checksum(file))
        return compiled

    def _files(self, folder: Path) -> list[Path]:
        module = self._function.__module__.rpartition(".")[2]
        return list(folder.glob(f"{module}.{self._function.__name__}-*.nb[ic]"))


def _kind(value: object) -> object:
    """Tells apart what `numba.typeof` does, which is too slow for every call."""
    if isinstance(value, np.ndarray):
        return value.dtype, value.ndim, value.flags.c_contiguous, value.flags.writeable
    return type(value)


def _is_intact(file: Path) -> bool:
    try:
        return _checksum_file(file).read_bytes() == _checksum(file)
    except OSError:
        return False


def _checksum(file: Path) -> bytes:
    return hashlib.sha256(file.read_bytes()).digest()


def _checksum_file(file: Path) -> Path:
    return file.with_name(f"{file.name}.sha256")
