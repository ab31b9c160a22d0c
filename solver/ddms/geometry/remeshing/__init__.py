"""Finer and coarser meshes of one surface."""
