"""Reading and checking a case."""

from ddms.case.case import Case
from ddms.case.reading import load_case

__all__ = ["Case", "load_case"]
