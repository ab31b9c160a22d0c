"""Sharing independent work among threads. No result depends on how many there are."""

import itertools
import os
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache
from typing import Any, TypeVar

import numba

Item = TypeVar("Item")
Answer = TypeVar("Answer")


def thread_count() -> int:
    """The number of threads that a run may use; NUMBA_NUM_THREADS sets it."""
    return int(vars(numba.config)["NUMBA_NUM_THREADS"])


def each(function: Callable[[Item], Answer], items: Iterable[Item]) -> list[Answer]:
    """Apply a function to every item, with this thread working too. The function must not share out work."""
    waiting, answers = deque(enumerate(items)), dict[int, Answer]()

    def work() -> None:
        while True:
            try:
                number, item = waiting.popleft()
            except IndexError:
                return
            answers[number] = function(item)

    helpers = [_pool().submit(work) for _ in range(min(thread_count(), len(waiting)) - 1)]
    try:
        work()
    finally:
        waiting.clear()
        wait(helpers)
    for helper in helpers:
        helper.result()
    return [answers[number] for number in range(len(answers))]


def in_chunks(loop: Callable[..., None], count: int, *arguments: Any, least: int = 6000) -> None:
    """Call `loop(first, last, *arguments)` on ranges that cover 0 to `count`, none under `least`."""
    chunks = min(count // least, 8 * thread_count())
    if chunks < 2 or thread_count() == 1:
        return loop(0, count, *arguments)
    bounds = [count * chunk // chunks for chunk in range(chunks + 1)]
    each(lambda span: loop(*span, *arguments), itertools.pairwise(bounds))


def one_blas_thread() -> Any:
    """A context in which linear algebra gives the same bits however many threads there are."""
    return _blas().limit(limits=1, user_api="blas")


@cache
def _blas() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


@cache
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(thread_count() - 1)


if hasattr(os, "register_at_fork"):  # a forked child has none of the pool's threads
    os.register_at_fork(after_in_child=_pool.cache_clear)
