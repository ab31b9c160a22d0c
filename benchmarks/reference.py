"""The measured data, which is not part of the project. docs/validation.md gives its sources and layout."""

import csv
import os
from pathlib import Path

import numpy as np

from ddms.compute.arrays import Floats


def data(name: str) -> Path:
    if "DDMS_REFERENCE" not in os.environ:
        raise SystemExit("Set DDMS_REFERENCE to the folder of reference data.")
    return Path(os.environ["DDMS_REFERENCE"]).resolve() / name


def rows(name: str) -> list[dict[str, str]]:
    with data(name).open(newline="") as file:
        return list(csv.DictReader(file))


def curve(file: Path) -> Floats:
    return np.loadtxt(file, delimiter=",", skiprows=1, usecols=(0, 1))
