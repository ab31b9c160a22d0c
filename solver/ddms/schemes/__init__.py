"""The ways of stepping film and ice under given loads: multirate, direct, and carried.

Each has a generator `steps`, which advances a state to a given time and pauses after every step.
"""
