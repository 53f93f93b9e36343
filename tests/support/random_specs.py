"""Small specs over every feature, each drawn from a seed. Most are valid, and some are not.

A new field of a spec must be drawn here, or test_random_specs.py fails.
"""
import itertools
import math
import random

from .known import LATTICES, potts_beta

ALGORITHMS = "embedding swendsen-wang direct wolff reflection metropolis multicanonical".split()
BOUNDARIES = ["periodic", "open", "antiperiodic"]
NAMES = ["plain", 'a "quoted", name', "β ≈ ½ & 100% $x_1$ \\", "%s%n", ""]
JOB_TARGETS = (
    "internal_energy heat_capacity chi_sigma binder_sigma xi_over_l_sigma tau_int tau_exp "
    "tau_int.energy_sigma tau_variational li_sokal_ratio"
).split()
EXPONENTS = "gamma_over_nu one_over_nu alpha_over_nu beta_over_nu z_int z_exp".split()


class Dice(random.Random):
    def chance(self, probability):
        return self.random() < probability

    def one(self, *choices):
        return self.choice(choices)

    def some(self, choices, least, most):
        return self.sample(choices, self.randint(least, min(most, len(choices))))

    def between(self, low, high):
        return round(self.uniform(low, high), 4)

    def maybe(self, probability, **fields):
        """Keeps each field with this probability."""
        return {name: value for name, value in fields.items() if self.chance(probability)}


def coupling(dice):
    if dice.chance(0.25):
        return dice.one(0, 0, 1, -1, 100, -100, 1e-9, 1e-300, 20)
    return dice.between(-0.6, 1.2)


def temperature(dice):
    if dice.chance(0.2):
        return dice.one(1e-9, 1e9, 0.01, 1000, "critical")
    return dice.between(0.3, 5)


def couplings(dice, like=None):
    """A model with no temperature and no field. It has the spins of `like`, if that is given."""
    forms = ["ising", "potts", "J", "y", "point"]
    form = next(each for each in forms if each in like) if like else dice.one(*forms, "J")
    if like and form in forms[2:] and "q" not in like and dice.chance(0.2):
        form = dice.choice(forms[2:])
    if form == "ising":
        return {"ising": dice.one(1, -1, coupling(dice))}
    if form == "potts":
        states = like["potts"] if like else dice.one(2, 3, 4, 5, 10, 20, 256)
        return {"potts": states, "beta": 2 * max(min(coupling(dice), 50), -50)}
    if form == "y":
        return {"y": dice.one(0, 1, 1.3333, dice.between(0, 1.33))}
    if form == "point":
        return {"point": dice.one("potts", "zf", "x2", "ising")}
    j = coupling(dice)
    model = {"J": j, **dice.maybe(0.5, Jp=coupling(dice), K=dice.one(j, -j, coupling(dice)))}
    if like:
        return {**model, **{name: like[name] for name in "qr" if name in like}}
    if dice.chance(0.35):
        model.update(q=dice.one(2, 3, 4, 7, 64), r=dice.one(1, 2, 3, 64))
    return model


def external_field(dice, model):
    strength = dice.one(0, 100, -100, 1e-9, *(dice.between(-0.3, 0.3) for _ in range(4)))
    has_tau = not {"ising", "potts"} & model.keys() and model.get("r") != 1 or dice.chance(0.1)
    return dice.one({"h": strength}, {"hp" if has_tau else "h": strength}, {"in_field": True})


def any_model(dice):
    model = couplings(dice)
    if dice.chance(0.8 if "ising" in model else 0.35):
        model.pop("beta", None)
        model["temperature"] = temperature(dice)
    for _ in range(dice.one(0, 0, 0, 0, 0, 0, 1, 2)):
        model.update(external_field(dice, model))
    return model


def any_line(dice):
    start = any_model(dice)
    way = dice.one("temperature", "temperature", "couplings", "couplings", "both", "field")
    end = dict(start)
    if way == "field":
        end["h"] = dice.between(-0.5, 0.5)
    if way in ("couplings", "both"):
        end = couplings(dice, start)
        if "temperature" in start:
            end.pop("beta", None)
            end["temperature"] = start["temperature"]
    if way in ("temperature", "both"):
        for each in (start, end):
            each.pop("beta", None)
            each["temperature"] = temperature(dice)
    return {"from": start, "to": end, "steps": dice.one(2, 2, 3, 4, 7)}


def any_graph(dice):
    sites = dice.one(2, 3, 5, 8, 13)
    pairs = list(itertools.combinations(range(sites), 2))
    bonds = [list(pair) for pair in dice.one(pairs, dice.choices(pairs, k=dice.randint(1, 20)))]
    for bond in bonds if dice.chance(0.4) else []:
        bond += [coupling(dice) for _ in range(dice.one(0, 1, 1, 3))]
    return {"sites": sites, "bonds": bonds}


def any_shape(dice, lattice, probability):
    axes = range(3 if lattice == "cubic" else 2)
    boundary = dice.one("open", dice.choice(BOUNDARIES), [dice.choice(BOUNDARIES) for _ in axes])
    return dice.maybe(probability, aspect=[dice.one(1, 1, 2, 3) for _ in axes], boundary=boundary)


def any_disorder(dice, second):
    return {
        "model": second,
        "probability": dice.one(0, 1, 0.5, 0.5, dice.between(0, 1)),
        "samples": dice.one(1, 2, 3, 7, 33),
        **dice.maybe(0.3, thinned_bytes=dice.one(1000, 20000), series_every=dice.one(1, 2, 1000)),
    }


def any_run(dice, probability):
    """The fields of a job that leave its system alone."""
    return {
        **dice.maybe(
            probability,
            thermalization=dice.one(0, 1, 17, 100, 1000, 1001),
            start=dice.one("random", "ordered", "mixed"),
            replicas=dice.one(1, 2, 3, 5),
            keep_series=dice.one(0, 1, 2, 31, 100, 1025, 10**9),
            measure=dice.some(["clusters", "correlation"], 0, 2),
            snapshots={"every": dice.one(1, 3, 50, 10**6), "count": dice.one(1, 2, 9)},
            stream=dice.one(1, 2),
            threads=dice.one(1, 2),
            name=dice.choice(NAMES),
            priority=dice.randint(-3, 3),
        ),
        **dice.maybe(probability / 5, backend=dice.one("local", "local", "slurm")),
    }


def any_seed(dice):
    return dice.one(dice.randrange(2**53), str(dice.randrange(2**64)))


def any_length(dice):
    return dice.one(1, 2, 3, 7, 31, 32, 33, 65, 127, 300, 513, 1000, 1025, 2500)


def any_target(dice, spec):
    names = JOB_TARGETS + (EXPONENTS if "sizes" in spec else [])
    return {
        "of": "critical_point" if "scan" in spec and dice.chance(0.6) else dice.choice(names),
        "error": dice.one(1e-9, 0.01, 0.1, 1000),
        "max_cpu_seconds": dice.one(0.02, 0.1, 0.3),
        **dice.maybe(0.4 if "sizes" in spec else 0.02, adds_sizes=True, max_size=dice.one(2, 24)),
        **({"spent": "0" * 16} if dice.chance(0.05) else {}),
    }


def wild(dice, kind):
    """Anything goes: a job, a grid, a list or a scan."""
    spec = {"sweeps": any_length(dice), **any_run(dice, 0.2)}
    lattice = dice.choice(LATTICES)
    sizes = [2, 3, 4] if lattice == "cubic" else [2, 3, 4, 5, 6, 8, 9]
    if dice.chance(0.2):
        spec["graph"] = any_graph(dice)
    else:
        spec.update(lattice=lattice, **any_shape(dice, lattice, 0.25))
        if kind == "job" or kind == "list" or dice.chance(0.1):
            spec["size"] = dice.one(*sizes, 7 if lattice == "cubic" else dice.one(17, 64, 65))
        else:
            spec["sizes"] = dice.some(sizes, 1, 4)
    if kind in ("grid", "scan") and dice.chance(0.25):
        spec["algorithms"] = dice.some(ALGORITHMS, 1, 2)
    elif dice.chance(0.7):
        spec["algorithm"] = dice.choice(ALGORITHMS)
    if kind == "scan":
        spec["scan"] = any_line(dice)
        model = spec["scan"]["from"]
    else:
        model = any_model(dice)
        more = [any_model(dice) for _ in range(dice.one(0, 0, 1))]
        spec.update({"models": [model, *more]} if kind == "grid" else {"model": model})
    if dice.chance(0.02 if "graph" in spec else 0.2):
        spec["disorder"] = any_disorder(dice, couplings(dice, model))
    if kind == "list":
        spec["jobs"] = [
            {
                **dice.maybe(0 if "graph" in spec else 0.8, size=dice.choice(sizes)),
                **dice.maybe(0.2, model=any_model(dice), algorithm=dice.choice(ALGORITHMS)),
                **dice.maybe(0.3, sweeps=any_length(dice), seed=1),
                **any_run(dice, 0.05),
            }
            for _ in range(dice.randint(1, 4))
        ]
    return spec


def around(dice, kind, model, critical, width):
    """A model at its critical temperature, or for a scan a line across that."""
    if kind != "scan":
        there = {**model, "temperature": critical}
        return {"model": there} if kind == "job" else {"models": [there]}
    ends = [{**model, "temperature": critical * (1 + side * width)} for side in (-1, 1)]
    dice.shuffle(ends)
    return {"scan": {"from": ends[0], "to": ends[1], "steps": dice.one(3, 4, 5)}}


def continuous(dice, kind):
    """Long enough, and near enough to a transition, for exponents, crossings and collapses."""
    lattice = dice.one("square", *LATTICES)
    ising = 2 / potts_beta(lattice, 2)
    model, critical = dice.one(
        ({"ising": 1}, ising),
        ({"ising": -1}, ising),
        ({"potts": 3}, 1 / potts_beta(lattice, 3)),
        ({"J": 1, "Jp": dice.one(1, 0.9, 0)}, ising),
        ({"y": dice.between(0, 1.3)}, ising / 2.269),
    )
    sizes = dice.some([3, 4, 5, 6] if lattice == "cubic" else [4, 5, 6, 8, 10, 12], 3, 4)
    spec = {
        **around(dice, kind, model, critical, dice.one(0.1, 0.2, 0.4)),
        **({"size": sizes[0]} if kind == "job" else {"sizes": sizes}),
        "lattice": lattice,
        "sweeps": dice.one(1000, 3001, 30000 if kind == "job" else 4000),
        **dice.maybe(0.3, algorithm=dice.choice(ALGORITHMS), measure=["clusters", "correlation"]),
        **any_shape(dice, lattice, 0.1),
        **any_run(dice, 0.05),
    }
    if "ising" in model and dice.chance(0.3):
        spec.update(disorder=any_disorder(dice, {"ising": 0.8 * model["ising"]}), sweeps=300)
    return spec


def two_phases(dice, kind, on_graph=False):
    """Many states near their transition, on so few sites that the run weighs both phases."""
    q, lattice = dice.one(10, 20, 30), dice.choice(LATTICES)
    model = {"potts": q, **dice.maybe(0.15, h=dice.between(-0.01, 0.01))}
    if on_graph:
        sites = dice.one(10, 13)
        bonds = [list(pair) for pair in itertools.combinations(range(sites), 2)]
        where = {"graph": {"sites": sites, "bonds": bonds}}
        beta = 2 * (q - 1) / (q - 2) * math.log(q - 1) / (sites - 1)  # of the mean field
    else:
        sizes = dice.some([2, 3] if lattice == "cubic" else [3, 4, 5], 2, 3)
        where = {"size": max(sizes)} if kind == "job" else {"sizes": sizes}
        where.update(lattice=lattice, **any_shape(dice, lattice, 0.1))
        beta = potts_beta(lattice, q) or 0.37 * math.log(q) + 0.06
    return {
        **around(dice, kind, model, 1 / beta, dice.one(0.03, 0.1)),
        **where,
        "algorithm": dice.one("multicanonical", "multicanonical", "embedding", "metropolis"),
        "sweeps": dice.one(8000, 15001),
        **any_run(dice, 0.05),
    }


# Seeds take these in turn, so that a short run of seeds has them all.
FAMILIES = [
    *[(wild, kind) for kind in ("job", "job", "job", "job", "grid", "list", "scan", "scan")],
    *[(family, kind) for family in (continuous, two_phases) for kind in ("job", "grid", "scan")],
    (two_phases, "scan", True),
]


def add_target(dice, spec):
    spec["target"] = any_target(dice, spec)
    if dice.chance(0.3):
        del spec["sweeps"]
        spec.get("scan", {}).pop("steps", None)
        spec.get("disorder", {}).pop("samples", None)
    if "models" in spec and "sizes" in spec and dice.chance(0.3):
        planned = {"model": spec["models"][0], "size": spec["sizes"][0], "algorithm": "embedding"}
        planned.update(seed=any_seed(dice), sweeps=any_length(dice), thermalization=10, replicas=2)
        spec["target"]["plan"] = [{**planned, **({"samples": 3} if "disorder" in spec else {})}]
    if "sizes" in spec and spec["target"]["of"] not in JOB_TARGETS and dice.chance(0.5):
        del spec["sizes"]
        spec["target"]["max_size"] = dice.one(6, 12)


def any_change(dice, spec):
    """The body of a PATCH."""
    samples = spec.get("disorder", {}).get("samples", 1) + dice.one(0, 1, 5)
    more = dice.one({"samples": samples}, {"disorder": {"samples": samples}})
    return {
        **dice.maybe(0.6, sweeps=spec.get("sweeps", 100) + dice.one(-1, 0, 1, 1, 64, 999, 999)),
        **dice.maybe(0.2, name=dice.choice(NAMES), priority=1),
        **dice.maybe(0.6 if "target" in spec else 0.05, target=any_target(dice, spec)),
        **dice.maybe(0.6 if "disorder" in spec else 0.02, **more),
        **dice.maybe(0.5 if "sizes" in spec else 0.02, sizes=[dice.one(2, 3, 7)]),
    }


def draw(seed):
    """Returns a spec, and a change to make once it is done, or None."""
    dice = Dice(seed)
    family, *arguments = FAMILIES[seed % len(FAMILIES)]
    spec = {**family(dice, *arguments), "seed": any_seed(dice)}
    if dice.chance(0.15):
        add_target(dice, spec)
    return spec, any_change(dice, spec) if dice.chance(0.25) else None
