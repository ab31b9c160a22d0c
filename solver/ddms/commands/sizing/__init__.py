"""Sizing heaters: the least heat that keeps a surface running wet, or evaporates its water."""
