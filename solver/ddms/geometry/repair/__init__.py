"""Making one closed skin of a triangle mesh as CAD exports it."""
