"""Holds real requests and replies against the OpenAPI document."""
import re
import runpy
from pathlib import Path
from urllib.parse import parse_qsl

from jsonschema import Draft202012Validator

ROOT = Path(__file__).resolve().parents[2]
DOCUMENT = runpy.run_path(ROOT / "schema/openapi/merge.py")["document"]()


def closed(node):
    """Clients must allow for new fields, but today's replies may have none that is undocumented."""
    if isinstance(node, list):
        return [closed(item) for item in node]
    if not isinstance(node, dict):
        return node
    extra = {"additionalProperties": False} if "properties" in node else {}
    return {**extra, **{key: closed(value) for key, value in node.items()}}


COMPONENTS = closed(DOCUMENT["components"])


def resolve(node):
    if "$ref" not in node:
        return node
    _, _, kind, name = node["$ref"].split("/")
    return DOCUMENT["components"][kind][name]


def validate(value, schema):
    Draft202012Validator({**schema, "components": COMPONENTS}).validate(value)


def operation_for(method, path):
    for pattern, operations in DOCUMENT["paths"].items():
        if re.fullmatch(re.sub(r"\{\w+\}", "[^/]+", pattern), path):
            return operations.get(method.lower())
    return None


def check(method, target, body, reply):
    path, _, query = target.partition("?")
    parameters = dict(parse_qsl(query, keep_blank_values=True))
    if reply.status >= 400 and ("watch" in parameters or parameters.get("format") == "text"):
        assert reply.headers["Content-Type"] == "text/plain; charset=utf-8"
        assert re.fullmatch(f"error {reply.status}: .+\n", reply.body.decode())
        return
    if reply.status >= 400:
        assert reply.headers["Content-Type"] == "application/problem+json"
        validate(reply.json, {"$ref": "#/components/schemas/Problem"})
        assert reply.json["status"] == reply.status
        return
    operation = operation_for(method, path)
    known = {resolve(parameter)["name"] for parameter in operation.get("parameters", [])}
    assert set(parameters) <= known
    if isinstance(body, dict):
        validate(body, operation["requestBody"]["content"]["application/json"]["schema"])
    response = operation["responses"][str(reply.status)]
    if reply.status != 204:
        media = response["content"][reply.headers["Content-Type"].split(";")[0]]
        if "schema" in media:
            validate(reply.json, media["schema"])
