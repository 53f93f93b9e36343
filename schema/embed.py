#!/usr/bin/env python3
"""Writes files as a C array of struct embedded_file. Usage: embed.py OUTPUT SYMBOL FILE..."""
import sys
from pathlib import Path


def literal(data: bytes) -> str:
    lines = (data[start:start + 64] for start in range(0, len(data), 64))
    return "\n".join('"' + "".join(f"\\{byte:o}" for byte in line) + '"' for line in lines)


def main(output: str, symbol: str, *names: str) -> None:
    source = f'#include "schema/embedded.h"\nconst struct embedded_file {symbol}[] = {{\n'
    for path in map(Path, names):
        data = path.read_bytes()
        source += f'{{"{path.name}", ""\n{literal(data)}, {len(data)}}},\n'
    Path(output).write_text(source + "{0}};\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
