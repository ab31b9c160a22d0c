"""Keeping compiled code on disk.

Numba renews a cached function only when its own file changes, so a change in a function that it
calls would go unseen. Here each module's cache folder is named after all the source it imports.
The folder is the user's, so the package itself may be read-only.
"""

import hashlib
import logging
import os
import re
import tempfile
from functools import cache
from pathlib import Path
from typing import Any

import numba
import platformdirs
from llvmlite.binding import parse_assembly
from numba.core import caching, event
from numba.core.runtime import nrt


def cache_on_disk(dispatcher: Any) -> Any:
    settings = vars(numba.config)
    if settings["DISABLE_JIT"]:
        return dispatcher
    users_folder = settings["CACHE_DIR"]
    settings["CACHE_DIR"] = str(Path(users_folder or _cache_root()) / _digest(dispatcher.py_func.__module__))
    try:
        dispatcher._cache = _QuickCache(dispatcher.py_func)
    finally:
        settings["CACHE_DIR"] = users_folder
    return dispatcher


class _SlimEntries(caching.CompileResultCacheImpl):
    """Leaves out of an entry two things that we never use, and that are over half the time of loading it.

    The bitcode is for linking into other compiled code, and cached functions are called only from Python.
    An environment with no objects in it serves nothing, but loading it imports its module of Numba.
    """

    def reduce(self, result: Any) -> Any:
        entry = super().reduce(result)
        match entry:
            case ((name, "object", (machine_code, _)), *middle, tuple(environments)):
                bitcode = _bitcode_that_names(result.fndesc.llvm_cpython_wrapper_name)
                needed = tuple(environment for environment in environments if environment.consts)
                return (name, "object", (machine_code, bitcode)), *middle, needed
        return entry


def _bitcode_that_names(symbol: str) -> bytes:
    """Numba looks for a symbol in the machine code only if the bitcode defines that name."""
    return bytes(parse_assembly(f'@"{symbol}" = global i8 0').as_bitcode())


class _QuickCache(caching.FunctionCache):
    """Before Numba loads cached code it imports its whole compiler, though only its runtime is needed."""

    _impl_class = _SlimEntries

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        return super().load_overload(sig, _WithoutCompiler(target_context))


class _WithoutCompiler:
    def __init__(self, context: Any) -> None:
        self._context = context

    def refresh(self) -> None:
        nrt.rtsys.initialize(self._context)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._context, name)


@cache
def _cache_root() -> str:
    folder = platformdirs.user_cache_path("ddms")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return tempfile.mkdtemp(prefix="ddms-")
    return str(folder) if os.access(folder, os.W_OK) else tempfile.mkdtemp(prefix="ddms-")


@cache
def _digest(module: str) -> str:
    file = Path(__file__).parents[2].joinpath(*module.split(".")).with_suffix(".py")
    source = file.read_text(encoding="utf-8") if file.is_file() else ""
    imported = re.findall(r"^from (ddms[\w.]*) import", source, flags=re.MULTILINE)
    return hashlib.sha256("".join([source, *map(_digest, imported)]).encode()).hexdigest()[:16]


class _CompileNotice(event.Listener):
    """Says once why the first run is slow."""

    said = False

    def on_start(self, _: event.Event) -> None:
        if not self.said:
            self.said = True
            logging.getLogger("ddms").info("Compiling the solver for this machine; later runs skip this.")

    def on_end(self, _: event.Event) -> None:
        """Nothing is said at the end."""


event.register("numba:compile", _CompileNotice())
