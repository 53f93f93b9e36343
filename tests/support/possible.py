"""Whether a reply could be true of any run, however short. Each check raises AssertionError."""
import csv
import io
import math
import re

import numpy

from . import known

FIELD = r"(_(sigma|tau|sigma_tau|omega|potts))?"
RANGES = {
    r"(staggered_|connected_|longitudinal_)?chi|f|xi|xi_over_l": (0, math.inf),
    r"heat_capacity|specific_heat(_max|_min)?|li_sokal_ratio(_variational)?": (0, math.inf),
    r"tau_(int|exp|variational)|tau_int_over_tau_exp|tau_int_ratio": (0, math.inf),
    r"latent_heat|barrier|(twice_)?interface_tension|correlation_length": (0, math.inf),
    r"chi2|dof|samples|sweeps|round_trips": (0, math.inf),
    r"abs_magnetization|largest_cluster|wrapping_[a-z]+|bonds_[mno]": (0, 1),
    r"probability|level|fraction": (0, 1),
    r"energy|magnetization|g": (-1, 1),
    r"(staggered_)?binder": (-math.inf, 2 / 3),
}
RANGES = {re.compile(f"({names}){FIELD}"): ends for names, ends in RANGES.items()}
ROUNDING = 1e-6
SIGMAS = 6
# A Potts model with beta = 0 does have T = inf.
NO_NUMBER = re.compile(r"\bnan\b|(?<!T = )\binf\b|\(null\)", re.IGNORECASE)


def check_range(name, estimate, where):
    """Estimators that subtract a bias or extrapolate may leave the range by their errors."""
    value, error = estimate["value"], estimate.get("error") or 0
    for pattern, (low, high) in RANGES.items():
        if value is not None and pattern.fullmatch(name):
            slack = ROUNDING + SIGMAS * error
            assert low - slack <= value <= high + slack, f"{name} is {value} +- {error} at {where}"


def check_numbers(node, where="", name=""):
    """`name` is that of the quantity which the node measures, as far as the document says."""
    if isinstance(node, list):
        for index, item in enumerate(node):
            check_numbers(item, f"{where}[{index}]", name)
    elif isinstance(node, dict):
        if "value" in node:
            check_range(name, node, where)
        for key, item in node.items():
            if key != "spec":
                is_of_observable = key in ("points", "measured", "height") and "observable" in node
                inherits = key in ("points", "measured", "curves") and not is_of_observable
                own = node.get("observable", key) if is_of_observable or key == "curves" else key
                check_numbers(item, f"{where}.{key}", name if inherits and own == key else own)
    elif isinstance(node, str):
        assert not NO_NUMBER.search(node), f"{node!r} at {where}"
    elif isinstance(node, (int, float)):
        assert math.isfinite(node), f"{node} at {where}"
        assert node >= 0 or not name.endswith("error"), f"the error is {node} at {where}"
        if name != "energy":  # A histogram's is H / V.
            check_range(name, {"value": node}, where)


def check_exact(exacts, system):
    allowed = known.exact_exponents(system)
    for name, value in exacts.items():
        # Near the Potts point y is the square root of a distance, which magnifies rounding.
        is_true = value is None or any(abs(value - each) < 5e-3 for each in allowed.get(name, []))
        assert is_true, f"the exact {name} is {value} for {system}"


def check_exponents(exponents, system):
    check_exact({name: each["exact"] for name, each in exponents.items()}, system)


def check_description(system):
    assert not system["critical"] or known.transitions_at(system), f"{system} is not critical"
    check_exact(system["exact"] or {}, system)


def check_on_line(spec, coupling, places, error=0):
    low, high = sorted(known.parameters(spec["scan"][end])[coupling] for end in ("from", "to"))
    slack = ROUNDING * max(abs(low), abs(high)) + SIGMAS * error
    for place in places:
        is_on_line = place is None or low - slack <= place <= high + slack
        assert is_on_line, f"{place} is off the line from {low} to {high}"


def check_scan(spec, scan):
    places = scan["crossings"] + scan["peaks"]
    check_on_line(spec, scan["coupling"], [each["value"] for each in places])
    for transition in scan["transitions"]:
        # Two phases may coexist on the line at every size, and their limit lie just beyond it.
        error = transition["error"] if transition.get("order") == "first" else 0
        check_on_line(spec, scan["coupling"], [transition["value"]], error)
        assert set(transition["sizes"]) <= set(spec["sizes"]), transition["sizes"]
        if (exact := transition["exact"]) is not None:
            check_on_line(spec, scan["coupling"], [exact])
            system = known.describe(spec, scan["coupling"], exact)
            assert known.transitions_at(system), f"no transition lies at the exact place {exact}"
            check_exponents(transition["exponents"], system)


def check_document(spec, document):
    """`spec` is as it was read back."""
    check_numbers(document)
    if "observables" in document:
        check_description(document["model"])
    for model in document.get("models", []):
        if "description" in model:
            check_description(model["description"])
            check_exponents(model["exponents"], model["description"])
    if document.get("scan"):
        check_scan(spec, document["scan"])
    for curve in document.get("curves", []):
        places = [point["coupling"] for point in curve["points"] + curve["measured"]]
        check_on_line(spec, document["coupling"], places + [p["value"] for p in curve["peaks"]])
    if shares := [each["probability"] for each in document.get("bins", [])]:
        assert None in shares or abs(sum(shares) - 1) < ROUNDING, f"bins add up to {sum(shares)}"


def check_reply(spec, reply):
    media = reply.headers["Content-Type"].split(";")[0]
    if media == "application/json":
        check_document(spec, reply.json)
    elif media == "application/octet-stream":
        array = numpy.load(io.BytesIO(reply.body))
        for column in [array[name] for name in array.dtype.names or []] or [array]:
            assert numpy.isfinite(column).all(), "the array holds a number that is not finite"
    else:
        text = reply.body.decode()
        found = NO_NUMBER.search(text)
        assert not found, f"the text has {text[max(found.start() - 150, 0):found.end() + 50]!r}"
        if media == "text/csv":
            widths = {len(row) for row in csv.reader(io.StringIO(text))}
            assert len(widths) == 1, f"the rows have {widths} cells"
