"""What a new OpenAPI schema would break for a client that was written to an old one."""

LOWER_LIMITS = ("minimum", "exclusiveMinimum", "minLength", "minItems", "minProperties")
UPPER_LIMITS = ("maximum", "exclusiveMaximum", "maxLength", "maxItems", "maxProperties")
PROSE = ("description", "title", "example", "examples", "deprecated", "x-spec-enum-id")
STRUCTURE = ("type", "enum", "properties", "required", "items", "additionalProperties")
# A change to any other keyword, such as `format`, `pattern` or `default`, counts as a break.
UNDERSTOOD = {*LOWER_LIMITS, *UPPER_LIMITS, *PROSE, *STRUCTURE}


def breaking_changes(old, new):
    requests, responses = Requests(old, new), Responses(old, new)
    found = []
    for path, methods in old["paths"].items():
        for method, before in methods.items():
            where = f"{method.upper()} {path}"
            after = new["paths"].get(path, {}).get(method)
            if after is None:
                found.append(f"{where} was removed")
                continue
            if before["operationId"] != after["operationId"]:
                found.append(f"{where} has another operationId")
            if any(way not in (after.get("security") or [{}]) for way in before.get("security") or [{}]):
                found.append(f"{where} needs other credentials")
            found += [*requests.of_operation(before, after, where), *responses.of_operation(before, after, where)]
    return found


def choices(schema, document):
    """The schema's alternatives, each with one type or none, however they are spelt."""
    if "$ref" in schema:
        parts = [document["components"]["schemas"][schema["$ref"].rpartition("/")[2]]]
    elif len(schema.get("allOf", ())) == 1:
        parts = schema["allOf"]
    else:
        parts = schema.get("anyOf") or schema.get("oneOf")
    if parts:
        shared = {key: value for key, value in schema.items() if key not in ("$ref", "allOf", "anyOf", "oneOf")}
        return [choice for part in parts for choice in choices(part | shared, document)]
    types = schema.get("type", "any")
    return [schema | {"type": type} for type in (types if isinstance(types, list) else [types])]


def covers(wide, narrow):
    return wide["type"] in (narrow["type"], "any") or (wide["type"], narrow["type"]) == ("number", "integer")


class Comparison:
    def __init__(self, old, new):
        self.old, self.new, self.inside = old, new, set()

    def of_content(self, before, after, where):
        for media_type, content in before.get("content", {}).items():
            if media_type in after.get("content", {}):
                yield from self.of_schema(content["schema"], after["content"][media_type]["schema"], where)
            else:
                yield f"{where} is no longer {media_type}"

    def of_schema(self, before, after, where):
        pair = id(before), id(after)
        if pair in self.inside:  # A schema may contain itself.
            return
        self.inside.add(pair)
        for type, pairs in self.pairings(choices(before, self.old), choices(after, self.new)):
            attempts = [list(self.of_choice(*each, where)) for each in pairs]
            yield from min(attempts, key=len, default=[f"{where} {self.other_type} {type}"])
        self.inside.remove(pair)

    def of_choice(self, before, after, where):
        if before["type"] == "null":
            return
        yield from self.of_rules(before, after, where)
        for key in sorted({*before, *after} - UNDERSTOOD):
            if before.get(key) != after.get(key):
                yield f"{where} has another {key}"
        for name, field in before.get("properties", {}).items():
            if name in after.get("properties", {}):
                yield from self.of_schema(field, after["properties"][name], f"{where}.{name}")
            else:
                yield f"{where}.{name} was removed"
        for key in ("items", "additionalProperties"):
            parts = before.get(key, {}), after.get(key, {})
            if any(parts) and all(isinstance(part, dict) for part in parts):
                yield from self.of_schema(*parts, f"{where}[]")


class Requests(Comparison):
    """Whatever was accepted must still be."""

    other_type = "no longer takes"

    def pairings(self, before, after):
        return [(old["type"], [(old, new) for new in after if covers(new, old)]) for old in before]

    def of_operation(self, before, after, where):
        was, now = ({f"{p['in']} {p['name']}": p for p in each.get("parameters", [])} for each in (before, after))
        for name, old in was.items():
            if name not in now:
                yield f"{where} {name} was removed"
                continue
            if any(old.get(key) != now[name].get(key) for key in ("style", "explode")):
                yield f"{where} {name} is written in another way"
            yield from self.of_schema(old["schema"], now[name]["schema"], f"{where} {name}")
        was["body"], now["body"] = before.get("requestBody", {}), after.get("requestBody", {})
        for name, new in now.items():
            if new.get("required") and not was.get(name, {}).get("required"):
                yield f"{where} {name} is now required"
        yield from self.of_content(was["body"], now["body"], f"{where} body")

    def of_rules(self, before, after, where):
        for name in sorted({*after.get("required", ())} - {*before.get("required", ())}):
            yield f"{where}.{name} is now required"
        if "enum" in after and "enum" not in before:
            yield f"{where} now takes only listed values"
        elif "enum" in after:
            yield from (f"{where} no longer takes {value!r}" for value in before["enum"] if value not in after["enum"])
        for keys, tighter in ((LOWER_LIMITS, max), (UPPER_LIMITS, min)):
            for key in keys:
                if key in after and (key not in before or tighter(before[key], after[key]) != before[key]):
                    yield f"{where} has a narrower {key}"
        if after.get("additionalProperties") is False and before.get("additionalProperties") is not False:
            yield f"{where} no longer takes other fields"


class Responses(Comparison):
    """Whatever was promised must still come. Clients are told to expect new fields, statuses and enum values."""

    other_type = "may now be"

    def pairings(self, before, after):
        return [(new["type"], [(old, new) for old in before if covers(old, new)]) for new in after]

    def of_operation(self, before, after, where):
        for status, old in before["responses"].items():
            new = after["responses"].get(status)
            if new is None:
                yield f"{where} {status} was removed"
                continue
            for name in sorted({*old.get("headers", ())} - {*new.get("headers", ())}):
                yield f"{where} {status} header {name} was removed"
            yield from self.of_content(old, new, f"{where} {status}")

    def of_rules(self, before, after, where):
        for name in before.get("required", ()):
            if name in after.get("properties", {}) and name not in after.get("required", ()):
                yield f"{where}.{name} may now be missing"
