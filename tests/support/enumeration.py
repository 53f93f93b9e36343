"""Exact observables of a small system, by summing over every configuration.

Written from the definitions alone: the weight is (3.9), and a spin is a unit vector to a corner of
a simplex. Lattices are built from positions in space and their nearest distances.
"""
import itertools

import numpy

ROOT_3 = 3**0.5
GEOMETRY = {  # the axes, and the sites of a cell
    "square": (numpy.eye(2), [[0, 0]]),
    "cubic": (numpy.eye(3), [[0, 0, 0]]),
    "triangular": (numpy.array([[1, 0], [0.5, ROOT_3 / 2]]), [[0, 0]]),
    "honeycomb": (numpy.array([[1, 0], [0.5, ROOT_3 / 2]]), [[0, 0], [0.5, 0.5 / ROOT_3]]),
}


def lattice(name, size):
    """The bonds, each site's phase at a smallest momentum, and its sublattice sign if any."""
    axes, basis = GEOMETRY[name]
    sites = list(
        itertools.product(itertools.product(range(size), repeat=len(axes)), range(len(basis)))
    )
    nearest = 1 / ROOT_3 if name == "honeycomb" else 1
    bonds = []
    for i, (cell, own) in enumerate(sites):
        for step, other in itertools.product(
            itertools.product((-1, 0, 1), repeat=len(axes)), range(len(basis))
        ):
            offset = numpy.dot(step, axes) + basis[other] - basis[own]
            if abs(numpy.linalg.norm(offset) - nearest) < 1e-9 and tuple(offset.round(9)) > (
                0,
            ) * len(axes):
                bonds.append([i, sites.index((tuple(numpy.add(cell, step) % size), other))])
    momentum = 2 * numpy.pi * numpy.linalg.inv(axes)[:, 0] / size
    phases = [
        numpy.exp(1j * momentum @ (numpy.dot(cell, axes) + basis[own])) for cell, own in sites
    ]
    signs = [(-1) ** (own if name == "honeycomb" else sum(cell)) for cell, own in sites]
    bipartite = all(signs[i] != signs[j] for i, j in bonds)
    return bonds, numpy.array(phases), numpy.array(signs) if bipartite else None


def simplex(states):
    corners = numpy.eye(states) - 1 / states
    return corners / numpy.linalg.norm(corners[0])


def observables(sites, bonds, model, phases=None, signs=None):
    q, r = model.get("q", 2), model.get("r", 2)
    # By symmetry the first site can stay in one state.
    joint = numpy.indices((1,) + (q * r,) * (sites - 1), dtype=numpy.int8).reshape(sites, -1)
    sigma, tau = joint // r, joint % r
    log_weight = 0.0
    for i, j, *own in bonds:
        J, Jp, K = own or (model["J"], model["Jp"], model["K"])
        same_sigma, same_tau = sigma[i] == sigma[j], tau[i] == tau[j]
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

        energy = sum((spins[i] * spins[j]).sum(axis=1) for i, j, *_ in bonds)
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
