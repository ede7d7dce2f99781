"""Sends every example through a generated client. Run it in the folder that holds the package `generated`.

Standard input has the examples as JSON, and the one argument is the server's address.
"""

import json
import sys
from importlib import import_module
from pathlib import Path
from typing import get_args, get_type_hints


def without_nulls(value):
    """A generated model leaves out an optional field that is null, or adds it."""
    if isinstance(value, dict):
        return {name: without_nulls(each) for name, each in value.items() if each is not None}
    return [without_nulls(each) for each in value] if isinstance(value, list) else value


def without_times(value):
    """A time comes back as Python writes it, not as it was sent."""
    if isinstance(value, dict):
        return {name: without_times(each) for name, each in value.items() if name != "time"}
    return [without_times(each) for each in value] if isinstance(value, list) else value


def send(client, example):
    (file,) = Path("generated/api").glob(f"*/{example['operation']}.py")
    route = import_module(".".join(file.with_suffix("").parts))
    hint = get_type_hints(route.sync_detailed)["body"]
    model = next(each for each in (hint, *get_args(hint)) if hasattr(each, "from_dict"))
    body = model.from_dict(example["body"])
    response = route.sync_detailed(*example["path_parts"].values(), client=client, body=body)
    assert response.status_code < 300, response.content
    if "json" in response.headers["content-type"]:
        read, sent = response.parsed.to_dict(), json.loads(response.content)
        assert without_times(without_nulls(read)) == without_times(without_nulls(sent)), "it was misread"


def main():
    sys.path.insert(0, ".")
    client = import_module("generated").Client(sys.argv[1], httpx_args={"trust_env": False})
    failures = {}
    for example in json.load(sys.stdin):
        try:
            send(client, example)
        except Exception as error:
            failures[f"{example['operation']}: {example['name']}"] = repr(error)[:500]
    print(json.dumps(failures))


if __name__ == "__main__":
    main()
