"""What is known of critical points, written from the literature and not from the engine."""
import itertools
import math

import numpy

LATTICES = ["square", "triangular", "honeycomb", "cubic"]
POINTS = {"potts": 0, "zf": 0.5, "x2": 0.735579, "ising": 1}
# nu and gamma / nu of the planar Potts models.
POTTS = {2: (1, 7 / 4), 3: (5 / 6, 26 / 15), 4: (2 / 3, 7 / 4)}


def potts_beta(lattice, q):
    """Of the transition, or None where it is not known."""
    if lattice == "cubic":
        return {2: 0.443309252, 3: 0.550565}.get(q)
    # Each is a polynomial in v = e^beta - 1 with one positive root (Wu, Rev. Mod. Phys. 54, 235).
    v = {"square": [1, 0, -q], "triangular": [1, 3, 0, -q], "honeycomb": [1, 0, -3 * q, -q * q]}
    return math.log1p(max(numpy.roots(v[lattice]).real))


def parameters(model):
    """Those of a spec's model as it is read back, with J, Jp and K whatever its form."""
    full = {"temperature": 1, "h": 0, "hp": 0, "q": 2, "r": 2, "Jp": 0, "K": 0}
    if "potts" in model:
        default = 1 if "temperature" in model else potts_beta("square", model["potts"])
        full.update(beta=model.get("beta", default), q=model["potts"], r=1)
        full["J"] = full["beta"] / 2
    elif "ising" in model:
        full.update(J=model["ising"], r=1)
    elif "J" in model:
        full["Jp"] = model["J"]
    else:
        y = model["y"] if "y" in model else POINTS[model["point"]]
        full["K"] = math.log(1 + 2 * math.cos(math.pi * y / 2)) / 4
        full["J"] = full["Jp"] = math.asinh(math.exp(-2 * full["K"])) / 2
    return {**full, **model}


def describe(spec, coupling, value):
    """The system where a scan's coupling has this value, in the form of a result's description."""
    start, end = (parameters(spec["scan"][name]) for name in ("from", "to"))
    share = (value - start[coupling]) / (end[coupling] - start[coupling])
    names = ["temperature", "h", "hp", "J", "Jp", "K", *({"y"} & start.keys() & end.keys())]
    there = {name: start[name] + share * (end[name] - start[name]) for name in names}
    if "y" in there:
        there.update({name: parameters({"y": there["y"]})[name] for name in ("J", "Jp", "K")})

    def reduced(model):
        return {name: model[name] / there["temperature"] for name in ("J", "Jp", "K", "h", "hp")}

    system = {**reduced(there), "q": start["q"], "r": start["r"], "lattice": spec.get("lattice")}
    if disorder := spec.get("disorder"):
        system["disorder"] = {**disorder, **reduced(parameters(disorder["model"]))}
    return system


def near(a, b):
    return b is not None and abs(a - b) < 2e-5


def transitions_at(system):
    """For each known transition that lies here, (nu, every field's gamma / nu), or None if it has
    no exact exponents."""
    lattice, q, j, jp, k = (system[name] for name in ("lattice", "q", "J", "Jp", "K"))
    if not lattice or not near(abs(system.get("h", 0)) + abs(system.get("hp", 0)), 0):
        return []
    if second := system.get("disorder"):
        betas = 2 * (j + k), 2 * (second["J"] + second["K"])
        product = math.prod(math.expm1(min(beta, 300)) for beta in betas)
        is_self_dual = (lattice, system["r"], second["probability"]) == ("square", 1, 0.5)
        return [None] if is_self_dual and abs(product / q - 1) < 1e-3 else []
    signs = (1,) if lattice == "triangular" or q > 2 else (1, -1)

    def potts(states, beta):
        if not near(beta, potts_beta(lattice, states)):
            return []
        is_exact = lattice != "cubic" and states in POTTS
        return [(POTTS[states][0], POTTS[states][1:]) if is_exact else None]

    if system["r"] == 1:
        return [each for sign in signs for each in potts(q, 2 * sign * (j + k))]
    found = []
    symmetries = itertools.product(itertools.permutations((j, jp, k)), signs, signs)
    for (a, b, c), s, t in symmetries if (q, system["r"]) == (2, 2) else []:
        a, b, c = s * a, t * b, s * t * c
        if near(a, b) and near(a, c):
            found += potts(4, 4 * a)
        if near(a, b) and lattice == "square" and abs(c) < a < 50:
            if abs(math.sinh(2 * a) * math.exp(2 * c) - 1) < 1e-3:
                y = 2 / math.pi * math.acos(min(math.expm1(4 * c) / 2, 1))
                found.append(((2 - y) / (3 - 2 * y), (7 / 4, (7 - 4 * y) / (4 - 2 * y))))
        if near(c, 0):
            found += [each and (1, (7 / 4, 3 / 2)) for each in potts(2, 2 * a)]
    return found


def exact_exponents(system):
    """By name, the values that an exact exponent may have here. Scaling gives them all."""
    allowed = {}
    for nu, gammas in filter(None, transitions_at(system)):
        for gamma in gammas:
            for name, value in {
                "nu": nu,
                "one_over_nu": 1 / nu,
                "alpha_over_nu": 2 / nu - 2,
                "gamma_over_nu": gamma,
                "gamma_prime_over_nu": gamma,
                "beta_over_nu": 1 - gamma / 2,
                "fractal_dimension": 1 + gamma / 2,
            }.items():
                allowed.setdefault(name, []).append(value)
    return allowed
