"""The base of all settings: forgiving about how they are typed, strict about what they mean."""

import difflib
import re
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, ConfigDict, model_validator

from stressblock.core.text import fold, squash


def _number(value: object) -> object:
    if isinstance(value, str) and re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", value.strip()):
        raise ValueError(f"'{value}' is ambiguous; write it without a comma")
    return value.replace(",", ".") if isinstance(value, str) else value


def _list(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


Number = Annotated[float, BeforeValidator(_number)]
OneOrMore = BeforeValidator(_list)


def respell(key: object, known: list[str], what: str = "key") -> str:
    """The known name that `key` spells, whatever its case and spacing."""
    for name in known:
        if key == name or (squash(name) and squash(str(key)) == squash(name)):
            return name
    close = difflib.get_close_matches(str(key).lower(), known, 1)
    hint = f" Did you mean '{close[0]}'?" if close else ""
    raise ValueError(f"unknown {what} '{key}'.{hint} Allowed: {', '.join(known)}")


class Options(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True
    )

    @model_validator(mode="before")
    @classmethod
    def _as_people_type(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        values = {}
        for key, value in given.items():
            name = respell(key, list(cls.model_fields))
            annotation = cls.model_fields[name].annotation
            if get_origin(annotation) is Literal and isinstance(value, str | int):
                choices = {fold(str(c)).replace("_", " "): c for c in get_args(annotation)}
                value = choices.get(re.sub(r"(?<=\D)[_-]", " ", fold(str(value))), value)
            if name in values:
                raise ValueError(f"the key '{name}' is given twice")
            if value is not None:
                values[name] = value
        return values
