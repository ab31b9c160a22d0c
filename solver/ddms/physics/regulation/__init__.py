"""The curves of 14 CFR 25, Appendices C and O, as tables.

Appendix C was read off the regulation's figures by Donald Cook (icinganalysis.github.io); its dashed extension to
-40 degC is left out. Appendix O's spectra were machine-digitised, to about 0.01 in mass and 3 % in diameter.
"""

from functools import cache
from importlib.resources import files

import numpy as np

from ddms.compute.arrays import Floats


@cache
def figure(table: str, name: str) -> Floats:
    """The numbers in the rows of a table that start with this name. It may have none."""
    header, *lines = files(__name__).joinpath(f"{table}.csv").read_text(encoding="utf-8").splitlines()
    rows = [line.split(",")[1:] for line in lines if line.startswith(f"{name},")]
    return np.array(rows, dtype=float).reshape(-1, header.count(","))
