"""Sharing independent work among threads. No result depends on how many there are."""

import itertools
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any, TypeVar

import numba

Item = TypeVar("Item")
Answer = TypeVar("Answer")


def thread_count() -> int:
    """The number of threads that a run may use; NUMBA_NUM_THREADS sets it."""
    return int(vars(numba.config)["NUMBA_NUM_THREADS"])


def each(function: Callable[[Item], Answer], items: Iterable[Item]) -> list[Answer]:
    """Apply a function to every item. The function must not share out work itself."""
    work = list(items)
    return list((_pool().map if thread_count() > 1 and len(work) > 1 else map)(function, work))


def in_chunks(loop: Callable[..., None], count: int, *arguments: Any, least: int = 4000) -> None:
    """Call `loop(first, last, *arguments)` on ranges that cover 0 to `count`, none under `least`."""
    chunks = max(1, min(count // least, 4 * thread_count())) if thread_count() > 1 else 1
    bounds = [count * chunk // chunks for chunk in range(chunks + 1)]
    each(lambda span: loop(*span, *arguments), itertools.pairwise(bounds))


@cache
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(thread_count())
