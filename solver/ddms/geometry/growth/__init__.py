"""Turning a volume of ice at each vertex into a new shape with the same vertices and cells."""
