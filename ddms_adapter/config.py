"""precice-adapter-config.json: the community's schema, read strictly, and our own settings in it."""

import json
from pathlib import Path
from typing import Any, Literal

from pydantic import Field

from ddms.case.reading import validate
from ddms.case.values import Duration, File, ReferencePressure, Size, Table
from ddms.errors import InputError
from ddms.files.text import read_text

FILE_NAME = "precice-adapter-config.json"


class Data(Table):
    name: str
    solver_name: str | None = None
    """The contract's name for it, if `name` is another."""
    operation: Literal["value"] = "value"
    flip_normal: bool = Field(default=False, alias="flip-normal")

    @property
    def meaning(self) -> str:
        return self.solver_name or self.name

    @property
    def sign(self) -> float:
        return -1.0 if self.flip_normal else 1.0


class Interface(Table):
    mesh_name: str
    read_data: tuple[Data, ...] = ()
    write_data: tuple[Data, ...] = ()
    location_names: tuple[str, ...] = ()
    location_type: Literal["nodes", "faceNodes"] = "nodes"
    is_received: Literal[False] = False


class Settings(Table):
    pressure: Literal["gauge", "absolute", "kinematic"] = "gauge"
    reference_pressure: ReferencePressure | None = None
    density: float | None = Field(default=None, gt=0)
    depth: Size = 1.0
    seconds_per_time: Duration = 1.0
    time_step: float | None = Field(default=None, gt=0)


class AdapterConfig(Table):
    participant_name: str
    precice_config_file_path: File
    interfaces: tuple[Interface, ...] = Field(min_length=1)
    ddms: Settings = Field(default_factory=Settings)

    @property
    def reads(self) -> dict[str, tuple[str, Data]]:
        """By the contract's name: the mesh, and the data."""
        return {data.meaning: (side.mesh_name, data) for side in self.interfaces for data in side.read_data}

    @property
    def writes(self) -> dict[str, tuple[str, Data]]:
        return {data.meaning: (side.mesh_name, data) for side in self.interfaces for data in side.write_data}


def read_config(path: Path, readable: tuple[str, ...], writable: tuple[str, ...]) -> AdapterConfig:
    try:
        content: Any = json.loads(read_text(path))
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: not valid JSON ({error.msg}).") from None
    if isinstance(content, dict):
        content.pop("$schema", None)
    config = validate(AdapterConfig, content, path)
    for verb, names, known in (("read", config.reads, readable), ("write", config.writes, writable)):
        for name in names.keys() - set(known):
            raise InputError(
                f"{path}: this participant cannot {verb} '{name}'; use one of {', '.join(known)}, "
                "or give that as its solver_name."
            )
    return config
