"""Drops round a 3-D body."""
