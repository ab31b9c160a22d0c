"""Naming the long phases of a run, so that a command can show which one it is in."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

_watchers: list[Callable[[str], None]] = []


@contextmanager
def phase(name: str) -> Iterator[None]:
    """The watchers are told the name, and afterwards an empty one."""
    for watcher in _watchers:
        watcher(name)
    try:
        yield
    finally:
        for watcher in _watchers:
            watcher("")


@contextmanager
def watching_phases(watcher: Callable[[str], None]) -> Iterator[None]:
    _watchers.append(watcher)
    try:
        yield
    finally:
        _watchers.remove(watcher)
