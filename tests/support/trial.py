"""Takes one random spec through a daemon, and reads all that the OpenAPI document offers of it."""
import re
from urllib.parse import urlencode

from . import contract, possible
from .daemon import TIME_LIMIT
from .random_specs import Dice, draw

STUDY_FIELDS = {"models", "sizes", "jobs", "scan", "algorithms"}
ESSENTIAL = {"model", "models", "scan", "jobs", "size", "sizes", "graph", "algorithm", "seed"}
OTHER_QUANTITIES = "tau_int tau_exp tau_variational tau_int.energy_sigma xi_over_l_sigma no".split()
SCALING = re.compile("(binder|chi|abs_magnetization)_sigma")


def kind_of(spec):
    return "studies" if STUDY_FIELDS & spec.keys() else "jobs"


def routes_of(document):
    """The query parameters of each GET of one job or study, by route and by name."""
    return {
        route: {
            each["name"]: each
            for each in map(contract.resolve, operations["get"]["parameters"])
            if each["in"] == "query"
        }
        for route, operations in document["paths"].items()
        if "{id}" in route and "get" in operations
    }


def formats_of(parameters):
    return parameters["format"]["schema"]["enum"] if "format" in parameters else [None]


def members_of(node, key):
    """Every value that this key has, at any depth."""
    if isinstance(node, dict) and key in node:
        yield node[key]
    elif isinstance(node, (dict, list)):
        for item in node.values() if isinstance(node, dict) else node:
            yield from members_of(item, key)


class Trial:
    """`seen` gains a word for each thing that was reached, so that a test can ask for coverage."""

    def __init__(self, daemon, routes, seed, seen):
        self.daemon, self.routes, self.seen = daemon, routes, seen
        self.spec, self.change = draw(seed)
        self.dice = Dice(f"requests {seed}")
        self.last_request = self.last_reason = None

    def ask(self, method, target, body=None):
        """Returns the reply, or None for a refusal that gives its reason."""
        self.last_request = f"{method} {target}"
        reply = self.daemon.request(method, target, body)
        assert reply.status < 500, reply.body
        if reply.status < 400:
            return reply
        is_json = "json" in reply.headers["Content-Type"]
        reason = reply.json["detail"] if is_json else reply.body.decode().partition(": ")[2]
        assert len(reason.split()) >= 3 and not possible.NO_NUMBER.search(reason), reason
        self.last_reason = reason
        return None

    def must(self, method, target, body=None):
        reply = self.ask(method, target, body)
        assert reply, f"refused: {self.last_reason}"
        return reply

    def value_for(self, name, schema, results):
        dice = self.dice
        if name == "observable":
            names = sorted({each for table in members_of(results, "observables") for each in table})
            scaling = list(filter(SCALING.fullmatch, names))
            return dice.choice(dice.one(names, names, scaling, scaling, []) or OTHER_QUANTITIES)
        if name == "temperature" and dice.chance(0.8):
            own = next(members_of(results, "temperature"), None) or 1
            return own * dice.one(1, 0.99, 1.01, 0.9, 1.2)
        if name == "critical_point" and dice.chance(0.8):
            return (next(members_of(results, name), None) or {"value": 1})["value"]
        if "enum" in schema:
            return dice.choice(schema["enum"])
        low, high = schema.get("minimum", -2), schema.get("maximum", 1000)
        if schema.get("type") == "integer":
            return dice.one(low, low, low, low + 1, low + 2, high)
        return dice.one(low, high, *(dice.between(max(low, 0), max(low, 0) + 3) for _ in range(3)))

    def complete(self, query, parameters, results):
        """A parameter that is described as "For X" goes with the choice X of another."""
        serves = {
            name: set(re.findall(r"\w+", each["description"]))
            for name, each in parameters.items()
            if each.get("description", "").startswith("For ")
        }
        for name in sorted(serves.keys() & query.keys())[:1]:
            for other, each in parameters.items():
                if choices := sorted(serves[name] & set(each["schema"].get("enum", []))):
                    query[other] = self.dice.choice(choices)
        for name, choices in serves.items():
            if choices & set(query.values()):
                query[name] = self.value_for(name, parameters[name]["schema"], results)

    def queries(self, parameters, results, is_done):
        """Each format with the parameters that it needs, and then with some of the others."""
        optional = [
            name
            for name, each in parameters.items()
            if not each.get("required") and name != "format"
            if is_done or name not in ("wait", "watch")
        ]
        required = [name for name, each in parameters.items() if each.get("required")]
        formats = formats_of(parameters)
        chosen = [(form, []) for form in formats]
        for form in [formats[0], self.dice.choice(formats)] if optional else []:
            chosen.append((form, self.dice.some(optional, 1, 3)))
        for form, names in chosen:
            query = {
                name: self.value_for(name, parameters[name]["schema"], results)
                for name in required + names
            }
            self.complete(query, parameters, results)
            yield {**query, "format": form} if form and "watch" not in query else query

    def note(self, route, query, document):
        self.seen.update({(route, query.get("format")), *((route, name) for name in query)})
        scan = document.get("scan") or {}
        exponents = [each for table in members_of(document, "exponents") for each in table.values()]
        energy = document.get("observables", {}).get("internal_energy", {})
        reached = {
            "two phases in a job": "observables" in document and "coexistence" in document,
            "two phases in a study": any("coexistence" in m for m in document.get("models", [])),
            "two phases in a scan": any(members_of(scan, "coexistence")),
            "two phases on a graph": "graph" in self.spec
            and any(members_of(document, "coexistence")),
            "an exact place": any(each["exact"] for each in scan.get("transitions", [])),
            "exponents of a scan": any(members_of(scan, "asymptotic")),
            "exponents": any(each["value"] for each in exponents),
            "a collapse": "quality" in document and document["one_over_nu"]["value"],
            "reweighting": "temperature" in query and energy.get("value"),
            "a target": "target" in document,
            "disorder": "observables" in document and "disorder" in document["model"],
        }
        self.seen.update(name for name, is_reached in reached.items() if is_reached)

    def read_all(self, path, is_done=True):
        resource = self.must("GET", path).json
        results = self.must("GET", f"{path}/results").json
        stem = re.sub(r"\d+$", "{id}", path)
        for route, parameters in self.routes.items():
            for query in self.queries(parameters, results, is_done) if stem in route else []:
                if reply := self.ask("GET", f"{route.replace(stem, path)}?{urlencode(query)}"):
                    possible.check_reply(resource["spec"], reply)
                    is_json = reply.headers["Content-Type"] == "application/json"
                    self.note(route, query, reply.json if is_json else {})
        if "jobs" in resource:
            self.read_all(f"/v1/jobs/{self.dice.choice(resource['jobs'])}", is_done)

    def finish(self, path):
        resource = self.must("GET", f"{path}?wait={TIME_LIMIT}").json
        assert resource["state"] == "done", resource
        self.read_all(path)
        again = self.must("POST", f"/v1/{kind_of(self.spec)}", resource["spec"])
        self.ask("POST", f"{again.headers['Location']}/cancel")
        self.must("DELETE", again.headers["Location"])

    def submit(self):
        """A refused spec loses the field that was blamed, so that the rest of it still runs."""
        while not (reply := self.ask("POST", f"/v1/{kind_of(self.spec)}", self.spec)):
            self.seen["a refusal"] += 1
            blamed = re.match(r"\w*", self.last_reason)[0]
            if blamed == "algorithm" and self.spec.get(blamed) != "metropolis":
                self.spec[blamed] = "metropolis"  # It takes every model.
            elif blamed in ESSENTIAL or self.spec.pop(blamed, None) is None:
                break
        return reply

    def run(self):
        reply = self.submit()
        self.seen["accepted" if reply else "refused"] += 1
        if not reply:
            return
        path = reply.headers["Location"]
        if self.dice.chance(0.1):  # Results can be read at any time, with little or no data.
            self.ask("POST", f"{path}/pause")
            self.read_all(path, is_done=False)
            self.ask("POST", f"{path}/resume")
        self.finish(path)
        if self.change and self.ask("PATCH", path, self.change):
            self.seen["a change"] += 1
            self.finish(path)
        self.must("DELETE", path)
