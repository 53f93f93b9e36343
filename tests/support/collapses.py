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
