"""The ways a run can go wrong. Each message is complete: commands print it and nothing else."""


class InputError(ValueError):
    """Bad input. The message names the file, the key or line, and the mend. Exit status 2."""


class RunError(RuntimeError):
    """A run that began with good input and could not go on. Exit status 1."""


class DivergedRunError(RunError):
    """A flow solver that has blown up as we ran it."""


class MeshingError(RunError):
    """A mesher that could not fill the air round a shape."""


class DivergedSolutionError(InputError):
    """A flow solution that had blown up when it was written."""
