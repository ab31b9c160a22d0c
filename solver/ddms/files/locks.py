"""Locks on files, by which tasks that share a folder agree who does what. A lock ends with its process."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def locked(path: Path, waits: bool = False) -> Iterator[bool]:
    """Gives whether we hold the lock. A file system that has no locks raises OSError."""
    import fcntl

    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("a") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | (0 if waits else fcntl.LOCK_NB))
            is_held = True
        except BlockingIOError:
            is_held = False
        yield is_held


def has_locks(folder: Path) -> bool:
    try:
        with locked(folder / ".trial.lock"):
            return True
    except (OSError, ImportError):
        return False
