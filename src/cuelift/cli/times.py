"""A time in a video, as people type it."""

import re

import click

_TIME = re.compile(r"(?:(?:(\d{1,4}):(?=[0-5]?\d:))?(\d{1,6}):(?=[0-5]\d(?:\.|$)))?(\d{1,8}(?:\.\d*)?)", re.ASCII)


class _Time(click.ParamType):  # type: ignore[type-arg, unused-ignore]
    name = "time"

    def convert(self, value: object, param: click.Parameter | None, ctx: click.Context | None) -> float:
        if not (parts := _TIME.fullmatch(str(value).strip())):
            self.fail(f"{value!r} is not a time such as 90, 1:30 or 1:02:30.5", param, ctx)
        hours, minutes, seconds = (float(part or 0) for part in parts.groups())
        return 3600 * hours + 60 * minutes + seconds


TIME = _Time()
