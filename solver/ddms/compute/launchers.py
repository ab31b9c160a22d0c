"""What mpiexec and srun tell the tasks that they start."""

import os
import re

_SIZES = ("OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS")
# Those that bind a process to its launcher. A user's own settings of MPI are not among them.
_BINDING = re.compile(
    r"PMI_|PMIX_(?!MCA_)|HYDRA_(?!HOST_FILE|IFACE|LAUNCHER)|HYDI_|MPI_LOCAL|MPIR_CVAR_CH3_INTERFACE|PRTE_(?!MCA_|ALLOW_)"
    r"|OMPI_(?!MCA_|ALLOW_)|OMPI_MCA_(ess|orte|pmix|shmem_RUNTIME|initial_wdir|num_procs|cpu_type|mpi_oversubscribe)"
)


def is_task_of_srun() -> bool:
    """A batch script has Slurm's variables too, but it is no step."""
    is_batch_script = os.environ.get("ENVIRONMENT") == "BATCH" and "SLURM_STEP_ID" not in os.environ
    return "SLURM_PROCID" in os.environ and not is_batch_script


def task_count() -> int:
    """How many tasks were started together with this one, itself included."""
    names = (*_SIZES, "SLURM_NTASKS") if is_task_of_srun() else _SIZES[:2]
    return next((int(os.environ[name]) for name in names if os.environ.get(name, "").isdecimal()), 1)


def own_environment() -> dict[str, str]:
    """For a child that is a program of its own. With the launcher's variables, it would take itself for this task.

    Inside a step of Slurm's, the child's own mpiexec must also stay on this node, since the others are taken.
    """
    prefixes = ("SLURM_", "SLURMD_") if is_task_of_srun() else ()
    return {
        name: value for name, value in os.environ.items() if not (_BINDING.match(name) or name.startswith(prefixes))
    }
