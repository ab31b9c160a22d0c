"""Surfaces: how they are made, read, cut and grown."""
