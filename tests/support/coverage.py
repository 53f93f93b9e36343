"""Studies, scans and tables whose answers are known, and how often estimates cover them."""
import itertools
import math
import random

import numpy

from .reference import pull

PLANAR = ["square", "triangular", "honeycomb"]
SELF_DUAL = [{"y": y} for y in (0.3, 0.4, 0.5, 0.6, 0.75, 0.9, 1.1, 1.2)]
CRITICAL = [
    *((model, "square") for model in SELF_DUAL),
    *itertools.product([{"ising": 1}, {"potts": 3, "temperature": "critical"}], PLANAR),
]
DESIGNS = {
    "short": {"sizes": [8, 12, 16, 24, 32], "sweeps": 4e4},
    "sparse": {"sizes": [8, 16, 32, 64], "sweeps": 4e5},
    "medium": {"sizes": [8, 12, 16, 24, 32, 48, 64], "sweeps": 4e5},
    "long": {"sizes": [8, 12, 16, 24, 32, 48, 64, 96, 128], "sweeps": 6e5},
}
STATIC = ["gamma_over_nu", "gamma_prime_over_nu", "beta_over_nu", "one_over_nu", "alpha_over_nu"]
CAUSES = {"crossover", "corrections_to_scaling", "not_critical", "coarse_scan"}


def exact_exponents(model):
    """From the Coulomb gas, and independently of the program's own table."""
    if "y" in model:
        y = model["y"]
        nu, gamma, extra = (2 - y) / (3 - 2 * y), 7 / 4, (7 - 4 * y) / (4 - 2 * y)
    else:
        nu, gamma, extra = (1, 7 / 4, None) if "ising" in model else (5 / 6, 26 / 15, None)
    values = dict(zip(STATIC, [gamma, extra, 1 - gamma / 2, 1 / nu, 2 / nu - 2]))
    return {name: value for name, value in values.items() if value is not None}


def studies(design):
    """The long design takes the square lattice alone."""
    for index, (model, lattice) in enumerate(CRITICAL):
        if design != "long" or (lattice == "square" and model.get("y") not in (0.4, 0.6)):
            spec = {"models": [model], "lattice": lattice, "thermalization": 5000}
            yield {
                **spec,
                **DESIGNS[design],
                "seed": 1000 + 100 * list(DESIGNS).index(design) + index,
            }


def exponent_rows(owner, model):
    """For each static exponent of a study's model or a scan's transition that has an estimate."""
    for name, value in exact_exponents(model).items():
        exponent = owner["exponents"].get(name)
        if exponent and exponent["asymptotic"]["value"] is not None:
            yield {
                "name": name,
                "estimate": exponent["asymptotic"],
                "pull": pull(exponent["asymptotic"], value),
                "pure": pull(exponent, value) if exponent["error"] else math.nan,
                "warned": any(
                    each["code"] in CAUSES and each.get("exponent", name) == name
                    for each in owner["warnings"]
                ),
            }


def potts_beta(lattice, q):
    cubic = {"square": [1, 0, -q], "triangular": [1, 3, 0, -q], "honeycomb": [1, 0, -3 * q, -q * q]}
    return math.log1p(
        max(root.real for root in numpy.roots(cubic[lattice]) if abs(root.imag) < 1e-9)
    )


def ising_torus(size, beta):
    """The internal energy and the heat capacity at each beta, from Kaufman's solution."""

    def log_z(beta):
        k = numpy.arange(2 * size)[:, None]
        gamma = numpy.arccosh(
            numpy.cosh(2 * beta) / numpy.tanh(2 * beta) - numpy.cos(numpy.pi * k / size)
        )
        gamma[0] = 2 * beta + numpy.log(numpy.tanh(beta))
        total = sum(
            numpy.prod(2 * function(size * gamma[parity::2] / 2), axis=0)
            for function in (numpy.cosh, numpy.sinh)
            for parity in (0, 1)
        )
        return size**2 / 2 * numpy.log(2 * numpy.sinh(2 * beta)) + numpy.log(total)

    step = 1e-4
    low, middle, high = (log_z(beta + shift) / size**2 for shift in (-step, 0, step))
    return (low - high) / (2 * step), (low - 2 * middle + high) * (beta / step) ** 2


def heat_capacity_peak(size):
    """The temperature and the height of the maximum on an Ising torus."""
    beta = numpy.linspace(0.4, 0.45, 5001)
    heat = ising_torus(size, beta)[1]
    return 1 / beta[heat.argmax()], heat.max()


def self_dual_line(k):
    y = 1 - 2 * math.asin(math.expm1(4 * k) / 2) / math.pi
    return "square", {"K": k}, "J", math.asinh(math.exp(-2 * k)) / 2, {"y": y}


# The lattice, the fixed part of the model, what varies, its critical value, and the exponents.
LINES = [
    *(
        (name, {"ising": 1}, "temperature", 2 / potts_beta(name, 2), {"ising": 1})
        for name in PLANAR
    ),
    *((name, {"potts": 3}, "beta", potts_beta(name, 3), {"potts": 3}) for name in PLANAR),
    *map(self_dual_line, (0.25, 0.15, -0.1)),
    ("square", {"J": 0}, "K", -potts_beta("square", 2) / 2, {"ising": 1}),
    ("cubic", {"ising": 1}, "temperature", 1 / 0.221654626, None),
]
GRIDS = [(5, 0.4), (7, 0.3), (11, 0.2), (18, 0.12), (30, 0.08)]  # steps, and the relative range
SIZES = [[8, 16], [16, 32], [8, 16, 32], [16, 32, 64], [8, 12, 16, 24, 32]]


def scans(lines=LINES, grids=GRIDS):
    """Each with its exact critical point, which lies at random within the middle of its range."""
    generator = random.Random(1)
    for seed, (line, (steps, width)) in enumerate(itertools.product(lines, grids)):
        lattice, fixed, coupling, critical, exponents = line
        low = critical * (1 - width * generator.uniform(0.3, 0.7))
        ends = [{**fixed, coupling: round(end, 4)} for end in (low, low + width * critical)]
        sizes = generator.choice(SIZES)
        spec = {
            "scan": {"from": ends[0], "to": ends[1], "steps": steps},
            "lattice": lattice,
            "sizes": [size // 2 for size in sizes[:3]] if lattice == "cubic" else sizes,
            "sweeps": generator.choice([2e4, 5e4]),
            "thermalization": 2000,
            "seed": 1000 + seed,
        }
        yield spec, critical, exponents


def made_up_table(generator, slowest=0.4):
    """A L^p (1 + a L^-omega) + B with Gaussian noise, and its p. Half have no background."""
    sizes = numpy.array(
        [
            DESIGNS["medium"]["sizes"],
            DESIGNS["long"]["sizes"],
            [8, 16, 32, 64, 128],
            [16, 24, 32, 48],
        ][generator.randint(4)],
        float,
    )
    power, omega = generator.uniform(0.5, 2), generator.uniform(slowest, 2)
    values = sizes**power * (1 + generator.uniform(-1, 1) * sizes**-omega)
    values += generator.randint(2) * generator.uniform(-1, 1)
    errors = values * 10 ** generator.uniform(-3.5, -2)
    noisy = values + errors * generator.standard_normal(len(sizes))
    return numpy.column_stack([sizes, noisy, errors]).tolist(), power


def summary(rows):
    pulls = numpy.array([row["pull"] for row in rows])
    return {
        "count": len(rows),
        "rms": float(numpy.sqrt(numpy.mean(pulls**2))),
        "within": float(numpy.mean(abs(pulls) <= 2)),
        "far": sum(abs(row["pull"]) > 3 and not row["warned"] for row in rows),
        "warned": sum(row["warned"] for row in rows),
    }


def label(estimate):
    decimals = 1 - math.floor(math.log10(estimate["error"] / 0.995))
    return f"{estimate['value']:.{decimals}f}({estimate['error'] * 10**decimals:.0f})"


def table(headings, rows):
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n\n" + "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


def summary_table(groups):
    headings = ["", "Count", "RMS pull", "Within 2σ", "Past 3σ, not warned", "Warned"]
    found = {name: summary(rows) for name, rows in groups.items()}
    return table(
        headings,
        [
            [name, x["count"], f"{x['rms']:.2f}", f"{x['within']:.1%}", x["far"], x["warned"]]
            for name, x in found.items()
        ],
    )


def assert_covered(rows, least):
    """The errors are neither too small, nor so wide that they say nothing."""
    found = summary(rows)
    assert found["count"] >= least, found
    assert found["within"] >= 0.9 and found["far"] <= 2 and found["rms"] > 0.4, found
