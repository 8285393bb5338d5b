"""YAML as people type it, checked against a model, with errors that name the key."""

import re
from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import BaseModel, ValidationError

from stressblock.core.findings import InputError
from stressblock.core.text import squash
from stressblock.records.decoding import to_utf8
from stressblock.records.reading import read_bytes

Model = TypeVar("Model", bound=BaseModel)


def read_yaml(path: Path, shown: str) -> tuple[dict[str, Any], dict[str, int]]:
    """The content, every scalar as text (`007` stays `007`), and each key's line."""
    lines: dict[str, int] = {}

    def build(node: yaml.Node, place: str, depth: int) -> Any:
        line = node.start_mark.line + 1
        if depth > 12 or len(lines) > 1_000_000:
            raise InputError("settings_invalid", "The settings are nested too deeply.", line=line)
        if isinstance(node, yaml.SequenceNode):
            lines.update(
                {f"{place}{i}": item.start_mark.line + 1 for i, item in enumerate(node.value)}
            )
            return [build(item, f"{place}{i}.", depth + 1) for i, item in enumerate(node.value)]
        if isinstance(node, yaml.MappingNode):
            built, merged = {}, {}
            for key, value in node.value:
                name, line = str(key.value).strip(), key.start_mark.line + 1
                lines[place + squash(name)] = line
                inner = build(value, place + squash(name) + ".", depth + 1)
                if name == "<<" and isinstance(inner, dict):
                    merged = inner
                elif name not in built:
                    built[name] = inner
                elif (place + squash(name)).startswith("specimens"):
                    built[name] = _pasted(built[name], inner, name, line)
                else:
                    raise _twice(name, line)
            return merged | built
        if not node.style and node.value.lower() in ("", "~", "null"):  # type: ignore[attr-defined]
            return None
        return re.sub(r"^[“„‘](.*)[”“’]$", r"\1", node.value.strip())

    try:
        text = to_utf8(read_bytes(path))[0].decode().replace("\xa0", " ")
        # A tab counts as one level of the indentation that the file otherwise has.
        level = min(map(len, re.findall(r"(?m)^ +(?=[^\s#])", text)), default=2)
        root = yaml.compose(text.expandtabs(level), yaml.BaseLoader)
        content = build(root, "", 0) if root else None
        if not isinstance(content, dict | None):
            raise InputError("settings_invalid", "Write the settings as `key: value`, one a line.")
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        message = (
            f"This is not valid YAML ({getattr(error, 'problem', error)}). Check the "
            "indentation, colons and quotes."
        )
        raise InputError(
            "settings_invalid", message, file=shown, line=mark and mark.line + 1
        ) from error
    except InputError as error:
        error.finding = error.finding.in_file(shown)
        raise
    return content or {}, lines


def _twice(name: str, line: int) -> InputError:
    return InputError("settings_invalid", f"'{name}' is given twice. Remove one.", line=line)


def _pasted(earlier: Any, later: Any, name: str, line: int) -> Any:
    """Each cure is a whole `specimens` block, so several add up, unless they contradict."""
    if isinstance(earlier, dict) and isinstance(later, dict):
        return earlier | {
            key: _pasted(earlier[key], value, key, line) if key in earlier else value
            for key, value in later.items()
        }
    if earlier is None or earlier == later:
        return later
    if isinstance(earlier, list) and isinstance(later, list) and name.endswith("_gauges"):
        return earlier + [item for item in later if item not in earlier]
    raise _twice(name, line)


def validated(
    model: type[Model], content: dict[str, Any], shown: str | None, lines: dict[str, int]
) -> Model:
    try:
        return model.model_validate(content)
    except ValidationError as error:
        first = error.errors()[0]
        keys = [
            str(part) for part in first["loc"] if not re.search(r"^(Column|str)$|\[", str(part))
        ]
        cause = first["msg"].removeprefix("Value error, ")
        if first["type"] in ("model_type", "dict_type"):
            cause = "should hold `key: value` pairs"
        if not isinstance(first["input"], dict) and first["type"] != "value_error":
            cause += f", not {first['input']!r}"
        unknown = re.findall(r"^unknown \w+ '(.*?)'", cause)
        # The place itself, or else the nearest around it that the file has.
        path = [squash(key) for key in keys + unknown]
        places = (".".join(path[:depth]) for depth in range(len(path), 0, -1))
        line = next((lines[place] for place in places if place in lines), None)
        message = f"{'.'.join(keys)}: {cause}." if keys else f"{cause[0].upper()}{cause[1:]}."
        raise InputError("settings_invalid", message, file=shown, line=line) from None


def merged(base: dict[str, Any], over: dict[str, Any]) -> dict[str, Any]:
    """`base` with the keys of `over`, at every depth."""
    result = dict(base)
    for key, value in over.items():
        both = isinstance(value, dict) and isinstance(base.get(key), dict)
        result[key] = merged(base[key], value) if both else value
    return result
