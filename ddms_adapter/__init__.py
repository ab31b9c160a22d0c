"""The coupling of ddms to flow solvers through preCICE."""
