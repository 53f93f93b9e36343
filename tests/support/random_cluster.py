"""Exact cluster observables of a small system, by summing over every set of bonds.

Bonds are added one at a time. Sets that leave the same clusters, with the same ways across the
seams, are merged, and carry one weight for each configuration of the held field.
"""
import itertools
from collections import defaultdict

import numpy

CELLS = {  # the sites of a cell, and its bonds: from which site, to which, and in which cell
    "square": (1, [(0, 0, (1, 0)), (0, 0, (0, 1))]),
    "triangular": (1, [(0, 0, (1, 0)), (0, 0, (0, 1)), (0, 0, (1, 1))]),
    "honeycomb": (2, [(1, 0, (0, 0)), (1, 0, (1, 0)), (1, 0, (1, 1))]),
    "cubic": (1, [(0, 0, (1, 0, 0)), (0, 0, (0, 1, 0)), (0, 0, (0, 0, 1))]),
}


def bonds_of(lattice, size, aspect=1, boundary="periodic"):
    """The number of sites, and each bond with the seams that it crosses."""
    cell_sites, cell_bonds = CELLS[lattice]
    sides = size * numpy.broadcast_to(aspect, len(cell_bonds[0][2]))
    is_open = numpy.broadcast_to(boundary, len(sides)) == "open"
    sites = list(itertools.product(numpy.ndindex(*sides), range(cell_sites)))
    bonds = []
    for cell, (a, b, step) in itertools.product(numpy.ndindex(*sides), cell_bonds):
        turns, there = numpy.divmod(numpy.add(cell, step), sides)
        if not turns[is_open].any():
            bonds.append((sites.index((cell, a)), sites.index((tuple(there), b)), turns.tolist()))
    return len(sites), bonds


def joined(state, a, b, turns):
    """A state is each site's cluster, and for each axis either how often the way from the cluster's
    first site to each site crosses its seam, or None once a cluster winds around it."""
    labels, ways = state
    gaps = [way and way[a] + turn - way[b] for way, turn in zip(ways, turns)]
    if labels[a] == labels[b]:
        return labels, tuple(None if gap else way for way, gap in zip(ways, gaps))
    kept, lost = sorted((labels[a], labels[b]))
    sign = 1 if lost == labels[b] else -1
    return tuple(kept if label == lost else label for label in labels), tuple(
        way and tuple(own + sign * gap * (label == lost) for own, label in zip(way, labels))
        for way, gap in zip(ways, gaps)
    )


def cluster_observables(sites, bonds, moving, held, cross, states=(2, 2)):
    """Takes the couplings of the moving field, of the held one and of their product."""
    spins = numpy.indices((1,) + (states[1],) * (sites - 1)).reshape(sites, -1)
    start = tuple(range(sites)), ((0,) * sites,) * len(bonds[0][2])
    weights = {start: numpy.ones(spins.shape[1])}
    for a, b, turns in bonds:
        agrees = numpy.where(spins[a] == spins[b], 1, -1)
        coupling = moving + cross * agrees
        absent = numpy.exp(held * agrees - coupling)
        present = absent * numpy.expm1(2 * coupling)
        following = defaultdict(float)
        for state, weight in weights.items():
            following[state] = following[state] + weight * absent
            following[joined(state, a, b, turns)] += weight * present
        weights = following
    sums, total = defaultdict(float), 0
    for (labels, ways), weight in weights.items():
        sizes = [labels.count(label) for label in set(labels)]
        weight = weight.sum() * states[0] ** len(sizes)
        total += weight
        wraps = [way is None for way in ways]
        sums["cluster_chi"] += weight * sum(size**2 for size in sizes) / sites
        sums["largest_cluster"] += weight * max(sizes) / sites
        sums["wrapping_x"] += weight * any(wraps[:1])
        sums["wrapping_any"] += weight * any(wraps)
        sums["wrapping_all"] += weight * all(wraps)
    return {name: value / total for name, value in sums.items()}
