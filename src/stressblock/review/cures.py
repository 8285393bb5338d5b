"""A finding's lines for series.yaml, as decisions that one click makes."""

from typing import Any

import yaml

from stressblock.core.findings import Finding
from stressblock.records.record import Record
from stressblock.review.changes import Wish
from stressblock.timeline.choice import channel_labels
from stressblock.timeline.options import Column, Reading


def wishes_for(note: Finding, record: Record | None) -> list[Wish]:
    """A unit or a scale in a finding is only an example, and so is never offered."""
    if not (record and note.override):
        return []
    try:
        given: dict[str, Any] = yaml.safe_load(note.override)
        channels = Reading(channels=given.get("channels", {})).channels
    except (yaml.YAMLError, ValueError):
        return []
    labels = {channel.column: label for channel, label in channel_labels(record).items()}
    wishes = [
        Wish(
            what="role", channel=labels[one.column] if isinstance(one, Column) else one, value=role
        )
        for role, named in channels.items()
        for one in named
    ]
    for key, value in given.get("cleaning", {}).items():
        if isinstance(value, list):
            wishes += [Wish(what=key, channel=str(gauge)) for gauge in value]
        else:
            wishes.append(Wish(what=key, value=str(value).lower()))
    return wishes
