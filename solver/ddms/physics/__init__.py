"""Pure formulas, in SI units."""
