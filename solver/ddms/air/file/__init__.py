"""Loads from a surface file that a CFD code wrote."""

from ddms.air.file.source import FileSource

__all__ = ["FileSource"]
