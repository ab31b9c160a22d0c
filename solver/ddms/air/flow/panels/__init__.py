"""Potential flow round a triangle mesh, from doublet panels of linear strength."""
