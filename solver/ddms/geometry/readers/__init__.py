"""Readers of the geometry files that users have."""
