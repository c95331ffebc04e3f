"""Plain values as TOML, with a line for each key, so that an error quotes the key at fault."""

import json
import re
from collections.abc import Mapping
from typing import Any

from ._graphs import name_of


def table(keys: Mapping[Any, Any], path: str = "") -> str:
    lines, tables = [f"[{path[:-1]}]\n"] if path else [], []
    for key, item in keys.items():
        if isinstance(item, Mapping):
            tables.append(table(item, f"{path}{_key(key)}."))
        else:
            lines.append(f"{_key(key)} = {value(item)}\n")
    return "".join(lines + tables)


def value(item: object) -> str:
    if isinstance(item, str):
        return json.dumps(item, ensure_ascii=False).replace("\x7f", "\\u007f")
    if isinstance(item, Mapping):
        return f"{{ {', '.join(f'{_key(key)} = {value(it)}' for key, it in item.items())} }}"
    if isinstance(item, list):
        return f"[{', '.join(map(value, item))}]"
    return repr(item).lower()


def _key(key: object) -> str:
    name = name_of(key)
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else value(name)
