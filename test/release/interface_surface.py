"""Describes the generated messages, services and actions."""

import importlib

_PARTS = {"msg": (), "srv": ("Request", "Response"), "action": ("Goal", "Result", "Feedback")}


def read():
    found = {}
    for kind, parts in _PARTS.items():
        for name, interface in vars(importlib.import_module(f"gwo_scheduler.{kind}")).items():
            if isinstance(interface, type) and "_" not in name:  # the others are rosidl's own
                described = {part: _describe(getattr(interface, part)) for part in parts}
                found[f"{kind}/{name}"] = described or _describe(interface)
    return found


def _describe(message):
    blank = message()
    fields = []
    for name, kind in message.get_fields_and_field_types().items():
        default = getattr(blank, name)
        is_set = default and not hasattr(default, "get_fields_and_field_types")
        fields.append(f"{kind} {name} {default!r}" if is_set else f"{kind} {name}")
    constants = [name for name in vars(type(message)) if name.isupper() and name[0] != "_"]
    return {"fields": fields, "constants": {name: getattr(message, name) for name in constants}}
