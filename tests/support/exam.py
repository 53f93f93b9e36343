"""Random scans whose transitions are known exactly, each drawn from a seed."""
import math
from dataclasses import dataclass, field, replace

from scipy.optimize import brentq

from .known import POTTS, potts_beta
from .random_specs import Dice

PLANAR = ["square", "square", "triangular", "honeycomb"]
# Kos, Poland, Simmons-Duffin and Vichi, JHEP 08 (2016) 036.
CUBIC_ISING = {"one_over_nu": 1 / 0.629971, "gamma_over_nu": 2 - 0.0362978}
LADDERS = [[8, 16], [8, 12, 16, 24], [8, 16, 32], [12, 24, 48], [8, 16, 32, 64], [16, 32, 64]]
CUBIC_LADDERS = [[4, 6, 8], [6, 12], [6, 8, 12, 16], [8, 12, 16]]


@dataclass
class Truth:
    place: float
    values: dict  # by name: 1/nu and gamma/nu, or the latent heat


@dataclass
class Line:
    """A model with one coupling left open. With no transitions, `span` is the range to scan."""

    model: dict
    lattice: str
    transitions: list
    coupling: str = "temperature"
    span: tuple = None
    is_plain: bool = True  # its corrections to scaling are small, and its transitions far apart
    fields: dict = field(default_factory=dict)


@dataclass
class Question:
    family: str
    spec: dict
    transitions: list
    is_easy: bool


def potts_truth(lattice, q, strength=1):
    """The Ising model with J = 1 is the Potts model with a strength of 2."""
    nu, gamma = POTTS[q]
    values = CUBIC_ISING if lattice == "cubic" else {"one_over_nu": 1 / nu, "gamma_over_nu": gamma}
    return Truth(strength / potts_beta(lattice, q), values)


def ising(dice):
    lattice = dice.one(*PLANAR, "cubic")
    return Line({"ising": 1}, lattice, [potts_truth(lattice, 2, 2)])


def antiferromagnet(dice):
    lattice = dice.one("square", "honeycomb", "cubic")
    return Line({"ising": -1}, lattice, [potts_truth(lattice, 2, 2)])


def potts(dice):
    lattice, q = dice.choice(PLANAR), dice.one(3, 3, 4)
    return Line({"potts": q}, lattice, [potts_truth(lattice, q)], is_plain=q == 3)


def two_fields(dice):
    """With one coupling 0, the other two belong to free Ising fields."""
    lattice, ratio = dice.one(*PLANAR, "cubic"), round(1 - 10 ** dice.uniform(-2.3, -0.3), 4)
    transitions = [potts_truth(lattice, 2, 2 * each) for each in (ratio, 1)]
    sign = 1 if lattice == "triangular" else dice.one(1, 1, -1)
    names = dice.one(*[("J", "Jp", "K")] * 3, ("Jp", "J", "K"), ("K", "J", "Jp"), ("J", "K", "Jp"))
    model = dict(zip(names, (1, sign * ratio, 0)))
    return Line(model, lattice, transitions, is_plain=ratio < 0.85)


def self_dual(dice):
    """Salas and Sokal's (2.8), with the exponents of the curve's parameter y."""
    k = dice.between(-0.8, 0.95)
    place = brentq(lambda t: math.log(math.sinh(2 / t)) + 2 * k / t, 0.1, 4)
    y = 2 / math.pi * math.acos(math.expm1(4 * k / place) / 2)
    truth = Truth(place, {"one_over_nu": (3 - 2 * y) / (2 - y), "gamma_over_nu": 7 / 4})
    return Line({"J": 1, "K": k}, "square", [truth], is_plain=abs(k) < 0.4)


def product_alone(dice):
    """At J = 0, sigma tau is an Ising field with the coupling K, which may have either sign."""
    lattice = dice.one("square", "honeycomb", "cubic")
    truth = potts_truth(lattice, 2, 2)
    signs = dice.one([1], [-1], [-1, 1])
    return Line({"J": 0}, lattice, [Truth(s / truth.place, truth.values) for s in signs], "K")


def first_order(dice):
    """The latent heat is Baxter's, J. Phys. C 6 (1973) L445."""
    q = dice.one(5, 6, 7, 8, 10, 12, 20)
    theta = math.acosh(math.sqrt(q) / 2)
    product = math.prod(math.tanh(n * theta) ** 2 for n in range(1, 200))
    heat = 2 * (1 + q**-0.5) * math.tanh(theta / 2) * product
    truth = Truth(1 / potts_beta("square", q), {"latent_heat": heat})
    fields = dice.maybe(0.5, algorithm="multicanonical")
    return Line({"potts": q}, "square", [truth], is_plain=False, fields=fields)


def no_transition(dice):
    lattice = dice.choice(PLANAR)
    critical = 2 / potts_beta(lattice, 2)
    model, lattice, span = dice.one(
        ({"ising": -1}, "triangular", (dice.between(0.3, 1), 3)),
        ({"ising": 1, "h": dice.one(0.01, 0.1)}, lattice, (0.7 * critical, 1.4 * critical)),
        ({"ising": 1}, lattice, (dice.between(1.03, 1.3) * critical, 2 * critical)),
        ({"ising": 1}, lattice, (0.5 * critical, dice.between(0.8, 0.97) * critical)),
    )
    return Line(model, lattice, [], span=span, is_plain=False)


FAMILIES = [
    ising, antiferromagnet, potts, two_fields, self_dual, product_alone, first_order, no_transition
]


def any_span(dice, places):
    """From a few per cent about the transitions to most of the way to 0."""
    reach = 10 ** dice.uniform(-1.4, -0.15)
    below, above = (reach * dice.uniform(0.3, 1) for _ in range(2))
    return min(places) - below * abs(min(places)), max(places) + above * abs(max(places))


def any_shape(dice, lattice, can_twist):
    """Most are the plain torus."""
    short = [1] * (2 if lattice == "cubic" else 1)
    strip = ["open"] * len(short) + ["periodic"]
    twisted = ["periodic"] * len(short) + ["antiperiodic" if can_twist else "open"]
    lengths = [2, 4, 8] if lattice == "cubic" else [2, 4, 16, 64]
    return {
        **dice.maybe(0.25, aspect=[*short, dice.choice(lengths)]),
        **dice.maybe(0.22, boundary=dice.one("open", "open", strip, strip, twisted)),
    }


def any_target(dice, places):
    error = round(dice.one(1e-3, 3e-3, 1e-2) * max(map(abs, places)), 6)
    name, error = dice.one(*[("critical_point", error)] * 4, ("one_over_nu", 0.05))
    return {"of": name, "error": error, "max_cpu_seconds": 6}


def any_length(dice, places):
    """The steps of the scan, and the other fields that say how long it runs."""
    if dice.chance(0.6):
        return {"steps": dice.one(5, 7, 9, 13, 21)}, {"sweeps": dice.one(2000, 5000, 15000)}
    return {}, {"target": any_target(dice, places)}


def draw(seed):
    dice, family = Dice(seed), FAMILIES[seed % len(FAMILIES)]
    line = family(dice)
    span = line.span or any_span(dice, [each.place for each in line.transitions])
    ends = [{**line.model, line.coupling: round(end, 4)} for end in span]
    dice.shuffle(ends)
    is_cubic = line.lattice == "cubic"
    shape = any_shape(dice, line.lattice, can_twist=line.model == {"ising": 1})
    sizes = dice.choice(CUBIC_LADDERS if is_cubic else LADDERS)
    if "aspect" in shape or family is first_order:  # these take long, so they stay small
        sizes = dice.choice(CUBIC_LADDERS[:2] if is_cubic else LADDERS[:3])
    if shape.get("aspect", [1])[-1] == 64:
        sizes = [4, 8, 12]
    if line.model == {"ising": -1} and line.lattice == "triangular":
        sizes = [6, 12, 18]  # its three sublattices must fit
    steps, length = any_length(dice, span)
    spec = {
        "scan": {"from": ends[0], "to": ends[1], **steps},
        "lattice": line.lattice,
        "sizes": sizes,
        "seed": seed,
        **shape,
        **length,
        **line.fields,
    }
    is_large = len(sizes) >= 3 and sizes[-1] >= (16 if is_cubic else 32)
    is_easy = line.is_plain and is_large and not shape
    return Question(family.__name__, spec, line.transitions, is_easy)


def without_sizes(question):
    """The same question for the planner to answer. One that had a length gets a target instead."""
    spec = {name: value for name, value in question.spec.items() if name not in ("sizes", "sweeps")}
    start, end = (spec["scan"][name] for name in ("from", "to"))
    span = [each[name] for each in (start, end) for name in start if start[name] != end[name]]
    spec["scan"] = {"from": start, "to": end}
    spec.setdefault("target", any_target(Dice(-1 - spec["seed"]), span))
    return replace(question, spec=spec)
