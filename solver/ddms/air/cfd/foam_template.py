"""A user's OpenFOAM case, or ours, as the settings for a new mesh and a new free stream."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from foamlib import FoamFile

from ddms.air.cfd.foam_files import code_in, settings_of
from ddms.air.cfd.foam_patches import Field, boundary_of
from ddms.air.cfd.foam_programs import FoamPrograms
from ddms.compute.arrays import Floats
from ddms.errors import InputError, RunError
from ddms.files.foam_text import word_entry
from ddms.physics.conditions import Conditions

_VALUES = ("freestreamValue", "inletValue", "outletValue", "value", "fieldInf")
_VISCOSITY_FILES = ("constant/transportProperties", "constant/physicalProperties")
# The powers of the speed by which the free stream's turbulence keeps its intensity and its length scale.
_TURBULENCE = {"k": 2, "omega": 1, "epsilon": 3}
# What is tried in turn when a solution diverges, as additions to fvSolution and fvSchemes. Of two dictionaries of one
# name, OpenFOAM merges the later one in. The first remedy leaves the converged solution as it is.
_REMEDIES = (
    (
        "its pressure is solved more tightly",
        b"""solvers { p { solver GAMG; smoother GaussSeidel; tolerance 1e-8; relTol 0.01; } }
        SIMPLE { nNonOrthogonalCorrectors 1; }""",
        b"",
    ),
    (
        "it is relaxed more, and its gradients and its corrections for non-orthogonality are limited",
        b'relaxationFactors { fields { p 0.2; } equations { U 0.3; ".*" 0.4; } }',
        b"""gradSchemes { default cellLimited Gauss linear 1; grad(p) Gauss linear; }
        laplacianSchemes { default Gauss linear limited corrected 0.5; }
        snGradSchemes { default limited corrected 0.5; }""",
    ),
)


class FoamTemplate:
    def __init__(self, case: Path, programs: FoamPrograms, markers: tuple[str, ...], allow_commands: bool) -> None:
        self._case, self._files, self._remedies = case, settings_of(case), iter(_REMEDIES)
        for place in ("system/controlDict", "system/fvSchemes", "system/fvSolution", "0/U", "0/p"):
            if place not in self._files:
                raise self._refusal(f"it has no {place}{', nor one in 0.orig' * place.startswith('0')}")
        if not allow_commands and (code := code_in(self._files)):
            raise self._refusal(f"it brings code of its own ({code}), which runs only with --allow-commands")
        if (
            "constant/momentumTransport" in self._files
            and "constant/turbulenceProperties" not in self._files
            and not programs.is_foundations
        ):
            raise self._refusal(
                "it is a case for openfoam.org, but the OpenFOAM on the PATH is openfoam.com's. Its solution can still "
                'be read, as air.file.path; or run it with your own script, through air.source = "command"'
            )
        self._entries = self._parsed(programs)
        self.application = str(self._entries["system/controlDict"].get("application", "simpleFoam"))
        if not (allow_commands or programs.has_solver(self.application)):
            raise self._refusal(
                f"its application, {self.application}, is no solver of the OpenFOAM on the PATH, "
                "so it runs only with --allow-commands"
            )
        self._fields = {place[2:]: entries for place, entries in self._entries.items() if place.startswith("0/")}
        self.boundary = boundary_of(case, self._fields, markers)
        self.is_compressible = self._fields["p"]["dimensions"].mass == 1

    @property
    def has_wall_functions(self) -> bool:
        condition = (
            self.boundary.condition(self._fields["nut"], self.boundary.patches.wall) if "nut" in self._fields else None
        )
        return "WallFunction" in (kind := str((condition or {}).get("type"))) and "LowRe" not in kind

    def write(self, folder: Path, air: Conditions, velocity: Floats, iterations: int | None, writes: int = 1) -> None:
        """All but the mesh. `velocity` is the free stream's, in the case's own axes."""
        changed = {"system/controlDict": self._control(iterations, writes)}
        changed |= {f"0/{name}": self._field(name, air, velocity) for name in self._fields}
        for place in _VISCOSITY_FILES if not self.is_compressible else ():
            if place in self._entries:
                changed[place] = self._entries[place] | {"nu": air.viscosity / air.density}
        _write_files(
            folder, self._files | {place: FoamFile.dumps(entries) + b"\n" for place, entries in changed.items()}
        )

    def make_robust(self) -> str | None:
        """Apply the next remedy, and say what it does. None if there is none left."""
        if (remedy := next(self._remedies, None)) is None:
            return None
        change, solution, schemes = remedy
        self._files["system/fvSolution"] += b"\n" + solution + b"\n"
        self.add_schemes(schemes)
        return change

    def add_schemes(self, schemes: bytes) -> None:
        self._files["system/fvSchemes"] += b"\n" + schemes + b"\n"

    def _refusal(self, cause: str) -> InputError:
        return InputError(f"air.cfd.template: {self._case} cannot serve: {cause}.")

    def _parsed(self, programs: FoamPrograms) -> dict[str, Field]:
        """The files that are changed for each solution."""
        entries = {}
        with TemporaryDirectory(prefix="ddms-") as scratch:
            _write_files(Path(scratch), self._files)
            for place, content in self._files.items():
                if place.startswith("0/") or place in ("system/controlDict", *_VISCOSITY_FILES):
                    try:
                        if b"$" in content or b"#" in content:
                            content = programs.expanded(Path(scratch, place), Path(scratch))
                        entries[place] = dict(FoamFile.loads(content, include_header=True))
                    except (RunError, ValueError) as error:
                        raise self._refusal(
                            f"its {place} cannot be read: {str(error).partition('; see ')[0]}"
                        ) from None
                    entries[place]["FoamFile"]["format"] = "ascii"
        return entries

    def _control(self, iterations: int | None, writes: int) -> Field:
        """One run from time 0, which is written so many times. The last two are kept."""
        control = dict(self._entries["system/controlDict"])
        is_steady = word_entry(self._files["system/fvSchemes"].partition(b"ddtSchemes")[2], "default") == "steadyState"
        step = float(control.get("deltaT", 1))
        steps = iterations or max(round(float(control.get("endTime", 1000)) / step), 1)
        step = 1 if is_steady else step
        interval = max(steps // writes, 1)
        steps -= steps % interval
        writing = {"writeControl": "timeStep", "writeInterval": interval}
        if control.get("adjustTimeStep") and not is_steady:
            writing = {"writeControl": "adjustableRunTime", "writeInterval": interval * step}
        control.pop("functions", None)
        times = {"startFrom": "startTime", "startTime": 0, "stopAt": "endTime", "endTime": steps * step, "deltaT": step}
        return control | times | writing | {"purgeWrite": 2, "writeFormat": "ascii", "writePrecision": 10}

    def _field(self, name: str, air: Conditions, velocity: Floats) -> Field:
        """With one entry for each patch of our mesh, and the case's stream wherever the template has its own."""
        field, patches = self._fields[name], self.boundary.patches
        conditions = {}
        for patch in (patches.wall, patches.inflow, patches.outflow):
            if (condition := self.boundary.condition(field, patch)) is None:
                raise self._refusal(f"its field {name} has no condition for the patch {patch}")
            conditions[patch] = condition

        given = _uniform(field["internalField"], conditions[patches.inflow])
        stream = {"U": velocity, **({"p": air.pressure, "T": air.temperature} if self.is_compressible else {})}
        scale = (air.speed / (self._speed() or air.speed)) ** _TURBULENCE.get(name, 0)
        for patch, condition in conditions.items():
            for key in (key for key in _VALUES if key in condition):
                value = _uniform(condition[key], {"value": given})
                is_stream = name in stream and patch != patches.wall and np.any(value)
                condition[key] = stream[name] if is_stream else scale * value
            if "p0" in condition and name == "p" and self.is_compressible:
                condition["p0"] = air.pressure + air.dynamic_pressure * (patch == patches.inflow)
        inflow = conditions[patches.inflow]
        if name == "U" and not any(key in inflow for key in ("freestreamValue", "inletValue")):
            conditions[patches.inflow] = {"type": "fixedValue", "value": velocity}
        conditions |= {
            patches.symmetry: {"type": "symmetry"},
            patches.sides: {"type": "empty"},
            '"procBoundary.*"': {"type": "processor"},
        }
        kept = {key: field[key] for key in ("FoamFile", "dimensions")}
        return kept | {"internalField": stream.get(name, scale * given), "boundaryField": conditions}

    def _speed(self) -> float:
        """Of the template's own stream; 0 if it names none."""
        inflow = self.boundary.condition(self._fields["U"], self.boundary.patches.inflow) or {}
        values = [*(inflow[key] for key in _VALUES if key in inflow), self._fields["U"]["internalField"]]
        return next((speed for value in values if np.ndim(value) == 1 and (speed := float(np.linalg.norm(value)))), 0.0)


def _uniform(value: Any, fallback: Field) -> Any:
    """A value on the template's own mesh gives way to a single one."""
    candidates = [value, *(fallback[key] for key in _VALUES if key in fallback)]
    single = (np.asarray(each, dtype=float) for each in candidates if np.shape(each) in ((), (3,), (6,)))
    found = next(single, None)
    found = np.mean(value, axis=0) if found is None else found
    return found if np.ndim(found) else float(found)


def _write_files(folder: Path, files: dict[str, bytes]) -> None:
    for place, content in files.items():
        (folder / place).parent.mkdir(exist_ok=True)
        (folder / place).write_bytes(content)
