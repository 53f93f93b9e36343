#!/usr/bin/env python3
"""Joins the parts in this folder into one OpenAPI document. Usage: merge.py OUTPUT DEPFILE"""
import json
import sys
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).resolve().parent
PARTS = sorted(FOLDER.glob("*.json"), key=lambda part: (part.stem != "service", part.stem))


def join(whole: dict[str, Any], part: dict[str, Any]) -> None:
    for name, value in part.items():
        if name not in whole:
            whole[name] = value
        elif name in ("paths", "components", "parameters", "schemas"):
            join(whole[name], value)
        else:
            raise ValueError(f"{name} is defined in two parts")


def document() -> dict[str, Any]:
    whole: dict[str, Any] = {}
    for part in PARTS:
        join(whole, json.loads(part.read_text(encoding="utf-8")))
    return whole


def main(output: str, depfile: str) -> None:
    Path(output).write_text(json.dumps(document(), indent=1) + "\n")
    inputs = (str(path).replace(" ", "\\ ") for path in [FOLDER, *PARTS])
    Path(depfile).write_text(f"{output}: {' '.join(inputs)}\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
