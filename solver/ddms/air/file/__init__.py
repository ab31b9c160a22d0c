"""Loads from the files that a CFD code wrote."""
