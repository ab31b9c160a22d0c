"""The OpenFOAM that is on the PATH."""

import os
import re
import shutil
from pathlib import Path

from ddms.air.cfd.process import find_program, launcher, run_logged
from ddms.errors import InputError, RunError

INSTALL_PAGE = "https://www.openfoam.com/download"


class FoamPrograms:
    def __init__(self, time_limit: float) -> None:
        self._folder, self._time_limit = find_program("blockMesh", INSTALL_PAGE).parent, time_limit
        self.environment = foam_environment()

    @property
    def is_foundations(self) -> bool:
        """Whether it is openfoam.org's, which lacks a tool that openfoam.com's has always had."""
        return not (self._folder / "foamRestoreFields").exists()

    def has_solver(self, name: str) -> bool:
        return bool(re.fullmatch(r"\w+Foam|foamRun", name)) and (self._folder / name).is_file()

    def run(self, case: Path, name: str, *arguments: str, ranks: int = 1) -> Path:
        """Gives the log."""
        program, log = find_program(name, INSTALL_PAGE), case / f"log.{Path(name).name}"
        parallel = [*launcher(ranks, program), *self._real_pstream()] if ranks > 1 else []
        command = [*parallel, str(program), *arguments, *["-parallel"] * (ranks > 1)]
        self._run_logged(command, log)
        return log

    def expanded(self, file: Path, case: Path) -> bytes:
        """A dictionary with its macros and directives worked out."""
        log = case / "log.foamDictionary"
        command = [str(find_program("foamDictionary", INSTALL_PAGE)), "-expand", str(file)]
        self._run_logged(command, log)
        content = log.read_bytes()
        if b"FoamFile" not in content:
            raise InputError(f"air.cfd.template: {file.relative_to(case)} has no header FoamFile.")
        log.unlink()
        return content[content.index(b"FoamFile") :]

    def _run_logged(self, command: list[str], log: Path) -> None:
        try:
            run_logged(command, log, self._time_limit, self.environment)
        except RunError as error:
            if " " not in str(log.absolute()):
                raise
            raise RunError(f"{error} OpenFOAM refuses a path with a space in it; choose another --out.") from None

    def _real_pstream(self) -> list[str]:
        """conda-forge's programs look for their MPI layer in lib/sys-mpich, which is not there, and take a dummy."""
        libraries = self._folder.parent / "lib"
        found = [] if (libraries / "sys-mpich").exists() else sorted(libraries.glob("mpich-*/libPstream.so"))
        return ["env", f"LD_PRELOAD={found[0]}"] if found else []


def foam_environment() -> dict[str, str]:
    """Debian's programs, and conda-forge's in an environment that is not activated, need WM_PROJECT_DIR."""
    if "WM_PROJECT_DIR" in os.environ or not (program := shutil.which("blockMesh")):
        return {}
    programs = Path(program).resolve().parent
    homes = [programs.parent / "share" / "openfoam", *programs.parents]
    return next(({"WM_PROJECT_DIR": str(home)} for home in homes if (home / "etc" / "controlDict").is_file()), {})
