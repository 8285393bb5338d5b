"""The settings' models as JSON schemas, by which an editor completes and checks the files."""

import json
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue

from stressblock.core.options import OneOrMore
from stressblock.records.roles import ROLE_DIMENSIONS
from stressblock.study.columns import SPECIMEN_COLUMNS
from stressblock.study.series import SeriesSettings
from stressblock.study.settings import Settings


class _AsPeopleType(GenerateJsonSchema):
    def str_schema(self, schema: Any) -> JsonSchemaValue:
        """A gauge may be called 4711."""
        return {"type": ["string", "number"]}

    def function_before_schema(self, schema: Any) -> JsonSchemaValue:
        own = super().function_before_schema(schema)
        is_list = schema["function"]["function"] is OneOrMore.func
        return {"anyOf": [own, own["items"]]} if is_list else own

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def _schema(model: type[BaseModel], title: str) -> dict[str, Any]:
    schema = model.model_json_schema(schema_generator=_AsPeopleType)
    for part in (schema, *schema["$defs"].values()):
        # A heading without keys is valid, as is a file of nothing but comments.
        part["type"] = ["object", "null"]
        if channels := part["properties"].get("channels"):
            channels["properties"] = dict.fromkeys(
                ROLE_DIMENSIONS, channels["additionalProperties"]
            )
            channels["additionalProperties"] = False
    if defaults := schema["properties"].get("defaults"):
        # Others stay allowed: a column has many spellings, and other units.
        cell = defaults["additionalProperties"]
        defaults["properties"] = {
            c.name: cell | {"description": c.meaning} for c in SPECIMEN_COLUMNS
        }
    return {"$schema": _AsPeopleType.schema_dialect} | schema | {"title": title}


def json_schemas() -> dict[str, str]:
    """By the stem of the file that each describes."""
    return {
        name: json.dumps(_schema(model, f"stressblock's {name}.yaml"), ensure_ascii=False) + "\n"
        for name, model in (("config", Settings), ("series", SeriesSettings))
    }
