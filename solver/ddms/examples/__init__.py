"""The bundled cases."""

import tomllib
from importlib.resources import files
from pathlib import Path

from ddms.errors import InputError
from ddms.files.atomic import write_text


def example_titles() -> dict[str, str]:
    return {name: tomllib.loads(text)["title"] for name, text in _examples().items()}


def write_example(name: str, folder: Path) -> Path:
    """Write a case, or a sweep, into a folder. A file that the user has changed is left alone."""
    examples = _examples()
    if name not in examples:
        raise InputError(f"There is no example '{name}'; choose one of {', '.join(examples)}.")
    text = examples[name]
    path = folder / ("sweep.toml" if "sweep" in tomllib.loads(text) else "case.toml")
    if path.exists() and path.read_bytes() != text.encode():
        raise InputError(f"{path} exists already; name another folder.")
    write_text(path, text)
    return path


def _examples() -> dict[str, str]:
    found = sorted((file.name, file) for file in files(__name__).iterdir() if file.name.endswith(".toml"))
    return {name.removesuffix(".toml"): file.read_text(encoding="utf-8") for name, file in found}
