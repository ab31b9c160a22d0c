"""Compiling formulas and loops with Numba, cached on disk.

Numba renews a cached function only when its own file changes, so a change in a function that it
calls would go unseen. Here each module's cache folder is named after all the source it imports.
The folder is the user's, so the package itself may be read-only.
"""

import hashlib
import logging
import os
import re
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])

_REORDERING = {"reassoc", "contract", "arcp", "nsz"}
prange: Callable[..., range] = numba.prange


def kernel(function: Function) -> Function:
    """Compile a function that allocates nothing, so that threads need not count references."""
    return _compile(function, _nrt=False)


def routine(function: Function) -> Function:
    """Compile a function that makes arrays of its own."""
    return _compile(function, _nrt=True)


def vectorised(function: Function) -> Function:
    """Compile a kernel whose sums may be reordered, so that they use the processor's vector units."""
    return _compile(function, _nrt=False, fastmath=_REORDERING)


def inlined(function: Function) -> Function:
    """Compile a part of a vectorised loop, which must contain no call."""
    return _compile(function, _nrt=False, fastmath=_REORDERING, forceinline=True)


def threaded(function: Function) -> Function:
    """Compile a function whose `prange` loops are shared among the threads."""
    return _compile(function, _nrt=True, parallel=True)


def _compile(function: Function, **options: Any) -> Function:
    settings = vars(numba.config)
    users_folder = settings["CACHE_DIR"]
    settings["CACHE_DIR"] = str(Path(users_folder or _cache_root()) / _digest(function.__module__))
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy", **options)(function))
    finally:
        settings["CACHE_DIR"] = users_folder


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
