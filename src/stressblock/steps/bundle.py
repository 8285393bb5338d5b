"""What jobs hand to each other, as JSON. Unlike a pickle, a stranger's copy cannot run code."""

import base64
import dataclasses
import importlib
import json
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import BaseModel


def _encode(value: object) -> object:
    if isinstance(value, np.ndarray):
        data = base64.b64encode(np.ascontiguousarray(value, "<f8").tobytes()).decode()
        return {"$array": [data, value.shape]}
    if isinstance(value, np.generic):
        return value.item()
    kind = [type(value).__module__, type(value).__name__]
    if isinstance(value, BaseModel):
        return {"$object": [*kind, value.model_dump(mode="json", exclude_defaults=True), []]}
    if dataclasses.is_dataclass(value):
        tuples = [name for name, field in vars(value).items() if isinstance(field, tuple)]
        return {"$object": [*kind, vars(value), tuples]}
    raise TypeError(f"{type(value)} cannot be stored")


def _decode(entry: dict[str, Any]) -> object:
    if isinstance(array := entry.get("$array"), list):
        return np.frombuffer(base64.b64decode(array[0]), "<f8").reshape(array[1])
    if isinstance(stored := entry.get("$object"), list):
        module, name, fields, tuples = stored
        kind = (
            getattr(importlib.import_module(module), name)
            if module.startswith("stressblock.")
            else None
        )
        if not isinstance(kind, type) or not (
            dataclasses.is_dataclass(kind) or issubclass(kind, BaseModel)
        ):
            raise ValueError(f"{module}.{name} is not one of stressblock's records")
        return kind(**fields | {name: tuple(fields[name]) for name in tuples})
    return entry


def dumps(value: object) -> str:
    return json.dumps(value, default=_encode)


def save(path: Path, value: object) -> None:
    path.write_text(dumps(value), encoding="ascii")


def load(path: Path) -> Any:
    return json.loads(path.read_bytes(), object_hook=_decode)
