"""Drops round a 2-D section."""
