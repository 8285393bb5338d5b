"""What jobs hand to each other, as JSON. Unlike a pickle, a stranger's copy cannot run code."""

import base64
import dataclasses
import importlib
import json
from pathlib import Path
from typing import Any

import numpy as np


def _encode(value: object) -> object:
    if isinstance(value, np.ndarray):
        data = base64.b64encode(np.ascontiguousarray(value, "<f8").tobytes()).decode()
        return {"$array": [data, value.shape]}
    if isinstance(value, np.generic):
        return value.item()
    if dataclasses.is_dataclass(value):
        return {"$object": [type(value).__module__, type(value).__name__, vars(value)]}
    raise TypeError(f"{type(value)} cannot be stored")


def _decode(entry: dict[str, Any]) -> object:
    if isinstance(array := entry.get("$array"), list):
        return np.frombuffer(base64.b64decode(array[0]), "<f8").reshape(array[1])
    if isinstance(stored := entry.get("$object"), list):
        module, name, fields = stored
        kind = (
            getattr(importlib.import_module(module), name)
            if module.startswith("stressblock.")
            else None
        )
        if not (isinstance(kind, type) and dataclasses.is_dataclass(kind)):
            raise ValueError(f"{module}.{name} is not one of stressblock's records")
        return kind(**fields)
    return entry


def dumps(value: object) -> str:
    return json.dumps(value, default=_encode)


def save(path: Path, value: object) -> None:
    path.write_text(dumps(value), encoding="ascii")


def load(path: Path) -> Any:
    return json.loads(path.read_bytes(), object_hook=_decode)
