"""Prints the tables of the manual from a finished study."""
import os
from urllib.parse import urlsplit

from support.coverage import table
from support.daemon import Client


def finished_study(url):
    """Waits for it, and returns a client, the study, and its models by their point's name."""
    client, path = Client(url, os.environ.get("ASHKIND_TOKEN"), checked=False), urlsplit(url).path
    while (study := client.get(f"{path}?wait=300"))["state"] in ("queued", "running"):
        pass
    return client, study, {each["model"]["point"]: each for each in client.finish(path)["models"]}


def with_error(estimate):
    decimals = max(1 - int(f"{estimate['error']:.1e}".split("e")[1]), 0)
    return f"{estimate['value']:.{decimals}f}({estimate['error'] * 10**decimals:.0f})"


def show_table(headings, rows):
    print(table(headings, rows).lstrip())
