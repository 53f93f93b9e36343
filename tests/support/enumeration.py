"""Exact statics and dynamics of a small system, by summing over every configuration.

Written from the definitions alone: the weight is (3.9), and a spin is a unit vector to a corner of
a simplex. Lattices are built from positions in space and their nearest distances.
"""
import itertools

import numpy

ROOT_3 = 3**0.5
HEXAGONAL = numpy.array([[1, 0], [-0.5, ROOT_3 / 2]])
GEOMETRY = {  # the axes, and the sites of a cell
    "square": (numpy.eye(2), [[0, 0]]),
    "cubic": (numpy.eye(3), [[0, 0, 0]]),
    "triangular": (HEXAGONAL, [[0, 0]]),
    "honeycomb": (HEXAGONAL, [[0, 0], [0.5, 0.5 / ROOT_3]]),
}


class Lattice:
    """Takes the fields of a spec. Has the bonds, the sign that the boundaries give each, and for
    each site its phase at a smallest momentum if periodic, and its sublattice sign if bipartite."""

    def __init__(self, lattice, size, aspect=1, boundary="periodic"):
        axes, basis = GEOMETRY[lattice]
        sides = size * numpy.broadcast_to(aspect, len(axes))
        boundaries = numpy.broadcast_to(boundary, len(axes))
        sites = list(itertools.product(numpy.ndindex(*sides), range(len(basis))))
        steps = list(itertools.product((-1, 0, 1), repeat=len(axes)))
        nearest = 1 / ROOT_3 if lattice == "honeycomb" else 1
        self.sites, self.bonds, self.seam = len(sites), [], []
        for (i, (cell, own)), step, other in itertools.product(
            enumerate(sites), steps, range(len(basis))
        ):
            offset = (numpy.dot(step, axes) + basis[other] - basis[own]).round(9)
            turns, there = numpy.divmod(numpy.add(cell, step), sides)
            crossed = list(boundaries[turns != 0])
            is_near = abs(numpy.linalg.norm(offset) - nearest) < 1e-6
            if is_near and tuple(offset) > (0,) * len(axes) and "open" not in crossed:
                self.bonds.append([i, sites.index((tuple(there), other))])
                self.seam.append((-1) ** crossed.count("antiperiodic"))
        momentum = 2 * numpy.pi * numpy.linalg.inv(axes)[:, sides.argmax()] / sides.max()
        places = numpy.array([numpy.dot(cell, axes) + basis[own] for cell, own in sites])
        self.phases = numpy.exp(1j * places @ momentum) if all(boundaries == "periodic") else None
        signs = [(-1) ** (own if lattice == "honeycomb" else sum(cell)) for cell, own in sites]
        bipartite = all(signs[i] != signs[j] for i, j in self.bonds)
        self.signs = numpy.array(signs) if bipartite else None

    def observables(self, model):
        return observables(self.sites, self.bonds, model, self.phases, self.signs, self.seam)


def simplex(states):
    corners = numpy.eye(states) - 1 / states
    return corners / numpy.linalg.norm(corners[0])


def observables(sites, bonds, model, phases=None, signs=None, seam=None):
    q, r = model.get("q", 2), model.get("r", 2)
    seam = seam or [1] * len(bonds)
    # By symmetry the first site can stay in one state.
    joint = numpy.indices((1,) + (q * r,) * (sites - 1), dtype=numpy.int8).reshape(sites, -1)
    sigma, tau = joint // r, joint % r
    log_weight = 0.0
    for (i, j, *own), sign in zip(bonds, seam):
        J, Jp, K = own or (model["J"], model["Jp"], model["K"])
        same_sigma = (sigma[i] == sigma[j]) == (sign > 0)
        same_tau = (tau[i] == tau[j]) == (sign > 0 or r == 1)
        log_weight = log_weight + (
            2 * (J - K) * same_sigma + 2 * (Jp - K) * same_tau + 4 * K * (same_sigma & same_tau)
        )
    weight = numpy.exp(log_weight) / numpy.exp(log_weight).sum()

    fields = {"sigma": simplex(q)[sigma]}
    if r > 1:
        fields.update(tau=simplex(r)[tau], sigma_tau=numpy.kron(simplex(q), simplex(r))[joint])
    exact = {}
    for field, spins in fields.items():

        def squared(factors):
            return (abs(numpy.tensordot(factors, spins, 1)) ** 2).sum(axis=1)

        energy = sum(
            (spins[i] * spins[j]).sum(axis=1) * (1 if field == "sigma_tau" else sign)
            for (i, j, *_), sign in zip(bonds, seam)
        )
        exact[f"energy_{field}"] = weight @ energy / len(bonds)
        exact[f"specific_heat_{field}"] = weight @ (energy - weight @ energy) ** 2 / len(bonds)
        exact[f"abs_magnetization_{field}"] = weight @ squared(numpy.ones(sites)) ** 0.5 / sites
        for prefix, factors in (("", numpy.ones(sites)), ("staggered_", signs)):
            if factors is not None:
                m2 = squared(factors)
                exact[f"{prefix}chi_{field}"] = weight @ m2 / sites
                exact[f"{prefix}binder_{field}"] = 1 - weight @ m2**2 / (3 * (weight @ m2) ** 2)
        if phases is not None:
            exact[f"f_{field}"] = weight @ squared(phases) / sites
    return exact


def satisfied_bonds(lattice, states):
    """A table by configuration of one field and by bond."""
    spins = numpy.indices((states,) * lattice.sites).reshape(lattice.sites, -1)
    return numpy.transpose(
        [
            (spins[i] == spins[j]) == (sign > 0 or states == 1)
            for (i, j), sign in zip(lattice.bonds, lattice.seam)
        ]
    )


def cluster_step(satisfied, couplings):
    """A Swendsen-Wang step, as an operator on tables by the moving and the held configuration. It
    goes through every set of bonds. `couplings` is by held configuration and by bond."""
    sets = numpy.indices((2,) * satisfied.shape[1]).reshape(satisfied.shape[1], -1)
    allowed = (1.0 * ~satisfied @ sets == 0).astype(float)
    weights = numpy.exp(numpy.log(numpy.expm1(2 * couplings)) @ sets).T
    ways, total = numpy.maximum(allowed.sum(axis=0), 1)[:, None], allowed @ weights
    return lambda table: allowed @ (allowed.T @ table / ways * weights) / total


def energy_autocorrelation(lattice, model, lags):
    """rho(1) to rho(lags) of sigma's energy under embedding, for J and Jp above |K|."""
    sigma, tau = satisfied_bonds(lattice, model["q"]), satisfied_bonds(lattice, model["r"])
    s, t = 2.0 * sigma - 1, 2.0 * tau - 1
    weight = numpy.exp(
        model["J"] * s.sum(axis=1)[:, None] + model["Jp"] * t.sum(axis=1) + model["K"] * s @ t.T
    )
    energy = numpy.broadcast_to(s.sum(axis=1)[:, None], weight.shape)
    energy = energy - numpy.average(energy, weights=weight)
    sigma_step = cluster_step(sigma, model["J"] + model["K"] * t)
    tau_step = cluster_step(tau, model["Jp"] + model["K"] * s) if model["r"] > 1 else numpy.array
    later, rho = energy, []
    for _ in range(lags):
        later = sigma_step(tau_step(later.T).T)
        rho.append((weight * energy * later).sum() / (weight * energy**2).sum())
    return rho
