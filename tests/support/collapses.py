"""Tables and scans whose collapse is known."""
import math

import numpy as np

PARAMETERS = ["critical_point", "one_over_nu", "scaling_exponent"]
ISING_TC = 2 / math.log(1 + math.sqrt(2))

# Scaling functions like a Binder cumulant, xi / L, a connected susceptibility and a magnetization,
# each with the range of its power of L.
SHAPES = {
    "step": (lambda x: 1 / 3 - np.tanh(x - 1.1) / 3, (0, 0)),
    "ramp": (lambda x: np.hypot(x, 1) / 2 - x / 2 + 0.4 / np.hypot(x, 1), (0, 0)),
    "peak": (lambda x: (1 + (x - 0.6) ** 2) ** -0.8 * (1 + 0.4 * np.tanh(x - 0.6)), (1, 2)),
    "decay": (lambda x: (np.hypot(x - 1, 1) - (x - 1)) ** 0.3, (-0.6, -0.1)),
}


def made_up(seed, shape, sizes=None, steps=None, noise=None, strength=1):
    """Returns the rows and the exact parameters. What is not given is drawn at random, as are
    corrections to y, a shift of x, a nonlinear coupling and a background. Each of these is there
    half of the time, and is multiplied by `strength`."""
    random = np.random.default_rng(seed)
    function, powers = SHAPES[shape]
    place, inverse_nu, power = exact = [
        random.uniform(0.3, 5),
        random.uniform(0.6, 1.6),
        random.uniform(*powers),
    ]
    sizes = sizes or random.choice([8, 12, 16]) * 2 ** np.arange(random.integers(2, 6))
    steps = steps or random.choice([7, 11, 21, 41])
    noise = noise or 10 ** random.uniform(-3.3, -1.7)
    omega, sign = random.uniform(0.5, 2), random.choice([-1, 1])
    amplitudes = strength * random.normal(0, 0.6, 6) * (random.random(6) < 0.5)
    scale, tilt, shift, bend, drift, background = amplitudes
    reach, offset = random.uniform(1.5, 6), random.uniform(-0.4, 0.4)
    is_shared = random.random() < 0.5  # one grid for all sizes, or one that narrows with L
    rows = []
    for size in sizes:
        half = min(reach * (sizes[-1] if is_shared else size) ** -inverse_nu, 0.3)
        t = half * (np.linspace(-1, 1, steps) + offset)
        x = sign * t * (1 + bend * t) * size**inverse_nu + shift * size**-omega
        y = function(x) * (1 + (scale + tilt * np.tanh(x)) * size**-omega) * (1 + drift * t)
        y = y * size**power + (background if power > 0 else 0)
        error = noise * (np.abs(y) + 0.2 * size**power)
        y = random.normal(y, error)
        rows += np.column_stack([np.full(steps, size), place * (1 + t), y, error]).tolist()
    return rows, exact


# Functions that fall through many decades, or are negative, each with the range of its power of L.
STEEP_SHAPES = {
    "Gaussian peak": (lambda x: np.exp(-x * x / 2), (0.3, 2)),
    "exponential tails": (lambda x: 1 / np.cosh(x), (0.3, 2)),
    "step to zero": (lambda x: np.exp(-np.logaddexp(0, 2 * x)), (0, 2)),
    "growth": (lambda x: np.logaddexp(0, 2 * x) ** 2, (-1, 1)),
    "negative dip": (lambda x: -1 / (1 + x * x) ** 1.5, (0.5, 1.5)),
    "change of sign": (lambda x: np.tanh(x) + 0.2, (-0.5, 1)),
}
FLAWS = ["errors too large", "errors too small", "rough sizes"]


def awkward(seed, kind):
    """Returns the rows and the exact parameters of a noisy table over a wide range, without
    corrections to scaling. `kind` is one of STEEP_SHAPES, or one of FLAWS in any shape. Rough sizes
    are small, and each is shifted, stretched and rescaled at random."""
    random = np.random.default_rng(seed)
    shapes = {**SHAPES, **STEEP_SHAPES}
    function, powers = shapes[kind if kind in shapes else random.choice(list(shapes))]
    place, inverse_nu, power = exact = [
        random.uniform(1, 5),
        random.uniform(0.7, 1.5),
        random.uniform(*powers),
    ]
    is_rough = kind == "rough sizes"
    sizes = np.arange(4, 14, 2) if is_rough else 8 * 2 ** np.arange(random.integers(3, 6))
    steps, centre = random.choice([15, 31, 61]), random.uniform(-1.5, 1.5)
    noise = 10 ** random.uniform(-2.3, -1.5 if is_rough else -1)
    floor = random.choice([0, 0.01, 0.3]) if kind != "change of sign" else 0.3
    stated = {"errors too large": random.uniform(1.3, 3), "errors too small": 0.5}.get(kind, 1)
    half = random.uniform(3, steps / 2) * sizes[-1] ** -inverse_nu
    t = half * (np.linspace(-1, 1, steps) + random.uniform(-0.4, 0.4))
    rows = []
    for size in sizes:
        shift, stretch, scale = is_rough * random.normal(0, [0.1, 0.08, 0.03])
        y = function(t * size**inverse_nu * (1 + stretch) + shift - centre) * (1 + scale)
        error = noise * (np.abs(y) + floor + 1e-200) * size**power
        y = random.normal(y * size**power, error)
        rows += np.column_stack([np.full(steps, size), place + t, y, stated * error]).tolist()
    return rows, exact


def pulls(found, exact):
    """For each parameter that was fitted."""
    return {
        name: (found[name]["value"] - value) / found[name]["error"]
        for name, value in zip(PARAMETERS, exact)
        if "held" not in found[name]
    }


def scan(model, coupling, ends, steps, sizes, sweeps, seed):
    start, end = ({**model, coupling: each} for each in ends)
    return {
        "scan": {"from": start, "to": end, "steps": steps},
        "sizes": sizes,
        "sweeps": sweeps,
        "seed": seed,
    }
