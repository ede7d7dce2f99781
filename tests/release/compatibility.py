"""What a later version has lost of a released one. Each function yields one line a loss."""

import math

_BOUNDS = {
    max: ("maximum", "exclusiveMaximum", "maxItems", "maxLength", "maxProperties"),
    min: ("minimum", "exclusiveMinimum", "minItems", "minLength", "minProperties"),
}


def api_losses(old, new):
    for path, operations in old["paths"].items():
        for method, operation in operations.items():
            where, kept = f"{method.upper()} {path}", new["paths"].get(path, {}).get(method)
            if kept is None or kept["operationId"] != operation["operationId"]:
                yield f"{where} is gone or renamed"
            else:
                yield from _operation_losses(where, operation, kept, old, new)
    for name in old["components"]["schemas"].keys() - new["components"]["schemas"].keys():
        yield f"the schema {name}, a class in generated clients, is gone"


def _operation_losses(where, operation, kept, old, new):
    sent, received = _Schemas(old, new, sent=True), _Schemas(old, new, sent=False)
    before, after = (
        {
            "properties": {each["name"]: each["schema"] for each in given.get("parameters", ())},
            "required": [each["name"] for each in given.get("parameters", ()) if each.get("required")],
        }
        for given in (operation, kept)
    )
    yield from sent.losses(f"{where} parameters", before, after)
    bodies = [(sent, "body", operation.get("requestBody", {}), kept.get("requestBody", {}))]
    for status, response in operation["responses"].items():
        if status not in kept["responses"]:
            yield f"{where} no longer answers {status}"
        bodies.append((received, status, response, kept["responses"].get(status, {})))
    for schemas, name, body, kept_body in bodies:
        for media_type, content in body.get("content", {}).items():
            if (kept_content := kept_body.get("content", {}).get(media_type)) is None:
                yield f"{where} {name} has no {media_type}"
            else:
                yield from schemas.losses(
                    f"{where} {name}", content.get("schema", {}), kept_content.get("schema", {})
                )


class _Schemas:
    """Compares the schemas of what a client sends, or else of what it receives."""

    def __init__(self, old, new, *, sent):
        self._old, self._new, self._sent, self._open = old, new, sent, set()

    def losses(self, where, before, after):
        pair = before.get("$ref"), after.get("$ref")
        if all(pair) and pair in self._open:  # a schema that contains itself
            return
        self._open.add(pair)
        offered = _alternatives(after, self._new)
        for alternative in _alternatives(before, self._old):
            yield from min((list(self._own_losses(where, alternative, each)) for each in offered), key=len)
        self._open.discard(pair)

    def _own_losses(self, where, before, after):
        if before.get("type") != after.get("type", before.get("type")):
            yield f"{where} is no longer of type {before.get('type')}"
        if (allowed := _values(after)) is not None:
            for value in _values(before) or ["any value"]:
                if value not in allowed:
                    yield f"{where} lost the value {value}"
        required = [set(each.get("required", ())) for each in (before, after)]
        for name in required[1] - required[0] if self._sent else required[0] - required[1]:
            yield f"{where}/{name} is now {'required' if self._sent else 'optional'}"
        for widest, names in _BOUNDS.items() if self._sent else ():
            for name in after.keys() & names:
                if name not in before or widest(before[name], after[name]) != after[name]:
                    yield f"{where} has a tighter {name}"
        for name, schema in before.get("properties", {}).items():
            if name in after.get("properties", {}):
                yield from self.losses(f"{where}/{name}", schema, after["properties"][name])
            else:
                yield f"{where}/{name} is gone"
        for name in ("items", "additionalProperties"):
            if isinstance(before.get(name), dict) and isinstance(after.get(name), dict):
                yield from self.losses(f"{where}/*", before[name], after[name])


def _alternatives(schema, document):
    if "$ref" in schema:
        return _alternatives(document["components"]["schemas"][schema["$ref"].rpartition("/")[2]], document)
    parts = schema.get("anyOf") or schema.get("oneOf")
    return [each for part in parts for each in _alternatives(part, document)] if parts else [schema]


def _values(schema):
    return [schema["const"]] if "const" in schema else schema.get("enum")


def surface_losses(old, new, where=""):
    """Of flags, settings and Python names."""
    for name, before in old.items():
        if name not in new:
            yield f"{where}{name} is gone"
        elif isinstance(before, dict):
            yield from surface_losses(before, new[name], f"{where}{name} ")
        elif name == "choices":
            yield from (f"{where}lost {each}" for each in before or () if each not in (new[name] or before))
        elif before != new[name] and (name, new[name]) != ("required", False):
            yield f"{where}{name} has changed"
    if len(where.split()) > 1 or where.startswith("settings"):  # not among whole commands or functions
        for name in new.keys() - old.keys():
            if new[name].get("required"):
                yield f"{where}{name} is new and required"


def answer_losses(before, after, ignored, where=""):
    """Fields that are gone, and figures that differ by more than single precision explains."""
    if isinstance(before, dict) and isinstance(after, dict):
        for name, value in before.items():
            if name not in after:
                yield f"{where}/{name} is gone"
            elif name not in ignored:
                yield from answer_losses(value, after[name], ignored, f"{where}/{name}")
    elif isinstance(before, list) and isinstance(after, list) and len(before) == len(after):
        for place, pair in enumerate(zip(before, after, strict=True)):
            yield from answer_losses(*pair, ignored, f"{where}/{place}")
    elif isinstance(before, float) and isinstance(after, float):
        if not math.isclose(before, after, rel_tol=1e-3 if where.endswith("_se") else 1e-4, abs_tol=1e-8):
            yield f"{where} was {before} and is {after}"
    elif before != after:
        yield f"{where} was {before!r} and is {after!r}"
