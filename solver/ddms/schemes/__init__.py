"""The ways of stepping film and ice under given loads: multirate, direct, and carried."""
