"""Exact averages in an external field, from the Hamiltonian as the user writes it."""
import numpy

from .enumeration import Lattice, simplex
from .random_bonds import couplings_of, states_of


def temperature_of(model):
    return model.get("temperature", 1 / model.get("beta", 1))


class Configurations:
    """Every configuration of a spec's lattice or graph, and every arrangement of random bonds."""

    def __init__(self, spec):
        self.spec, (q, r) = spec, states_of(spec["model"])
        if "graph" in spec:
            self.sites, self.bonds = spec["graph"]["sites"], spec["graph"]["bonds"]
            seam, self.phases, self.signs = [1] * len(self.bonds), None, None
        else:
            shape = {key: spec[key] for key in ("aspect", "boundary") if key in spec}
            lattice = Lattice(spec.get("lattice", "square"), spec["size"], **shape)
            self.sites, self.bonds, seam = lattice.sites, lattice.bonds, lattice.seam
            self.phases, self.signs = lattice.phases, lattice.signs
        joint = numpy.indices((q * r,) * self.sites, dtype=numpy.int8).reshape(self.sites, -1)
        sigma, tau = joint // r, joint % r
        first, second = numpy.transpose([bond[:2] for bond in self.bonds])
        seam = numpy.array(seam)[:, None]
        self.s = (2 * (sigma[first] == sigma[second]) - 1) * seam
        self.t = (2 * (tau[first] == tau[second]) - 1) * seam * (r > 1)
        self.in_state_0 = (sigma == 0).sum(axis=0), (tau == 0).sum(axis=0)

        fields = {"sigma": (simplex(q), sigma)}
        if r > 1:
            fields.update(
                tau=(simplex(r), tau), sigma_tau=(numpy.kron(simplex(q), simplex(r)), joint)
            )
        self.sums = {}
        for field, (corners, states) in fields.items():
            spins = corners[states]
            total = spins.sum(axis=0)
            sums = {"along": total @ corners[0], "m2": (total**2).sum(axis=1)}
            for name, factors in (("f", self.phases), ("staggered_chi", self.signs)):
                if factors is not None:
                    sums[name] = (abs(numpy.tensordot(factors, spins, 1)) ** 2).sum(axis=1)
            self.sums[field] = sums, numpy.linalg.matrix_rank(corners) > 1

    def bond_energies(self, model):
        """By bond and by configuration."""
        (J, Jp, K), counts_equal = couplings_of(model)
        if counts_equal and "disorder" not in self.spec:
            J = 0.5
        table = numpy.array([bond[2:] or (J, Jp, K) for bond in self.bonds]).T[:, :, None]
        cross = self.s * self.t if self.t.any() else self.s
        return -(table[0] * (self.s + counts_equal) + table[1] * self.t + table[2] * cross)

    def energies(self, model):
        """H by arrangement and by configuration, and the chance of each arrangement."""
        bonds = self.bond_energies(model)
        energy = bonds.sum(axis=0)
        for name, count in zip(("h", "hp"), self.in_state_0):
            energy = energy - model.get(name, 0) * (
                count if "potts" in model else 2 * count - self.sites
            )
        if "disorder" not in self.spec:
            return energy[None], numpy.ones(1)
        disorder = self.spec["disorder"]
        chosen = numpy.indices((2,) * len(bonds)).reshape(len(bonds), -1).T
        chances = numpy.where(chosen, disorder["probability"], 1 - disorder["probability"])
        excess = self.bond_energies(disorder["model"]) - bonds
        return energy + chosen @ excess, chances.prod(axis=1)

    def observables(self, **changes):
        """For the spec's model with these members changed."""
        model, sites = {**self.spec["model"], **changes}, self.sites
        temperature = temperature_of(model)
        energy, chances = self.energies(model)
        weights = numpy.exp(-energy / temperature)
        weights /= weights.sum(axis=1, keepdims=True)

        def mean(values):
            return (weights * values).sum(axis=1)

        def average(values):
            return chances @ values / sites

        deviation = energy - mean(energy)[:, None]
        exact = {
            "internal_energy": average(mean(energy)),
            "heat_capacity": average(mean(deviation**2)) / temperature**2,
        }
        for field, (sums, is_vector) in self.sums.items():
            along, m2 = sums["along"], sums["m2"]
            own = {
                "magnetization": average(mean(along)),
                "abs_magnetization": average(mean(m2**0.5)),
                "chi": average(mean(m2)),
                "connected_chi": average(mean(m2) - mean(along) ** 2),
                **{name: average(mean(sums[name])) for name in sums.keys() - {"along", "m2"}},
            }
            own["log_chi_derivative"] = -average(mean(deviation * m2)) / temperature / own["chi"]
            if is_vector:
                own["longitudinal_chi"] = average(mean(along**2) - mean(along) ** 2)
            exact.update({f"{name}_{field}": value for name, value in own.items()})
        return exact


def in_field(model, size=None, **fields):
    return {"model": model, **({"size": size} if size else {}), **fields}


RING = [[0, 1], [1, 2], [2, 3], [3, 4], [4, 0], [0, 2]]
OWN_BONDS = [[0, 1, 0.5, 0.3, 0.1], [1, 2, -0.4, 0.3, 0.1], [2, 3], [3, 0, 0.3, 0.4, -0.1], [0, 2]]
CASES = {
    "ising": in_field({"ising": 1, "temperature": 2.3, "h": 0.15}, 3),
    "open ising": in_field({"ising": 1, "temperature": 1.5, "h": -0.1}, 3, boundary="open"),
    "seam": in_field({"J": 0.4, "K": 0.1, "h": 0.1, "hp": -0.2}, 2, boundary="antiperiodic"),
    "antiferromagnet": in_field({"ising": -1, "temperature": 2, "h": 1.5}, 2, aspect=[2, 1]),
    "triangles": in_field({"ising": -1, "temperature": 3, "h": -1}, 3, lattice="triangular"),
    "cube": in_field({"ising": 1, "temperature": 5, "h": 0.4}, 2, lattice="cubic"),
    "two fields": in_field({"J": 0.25, "K": 0.1, "h": 0.15, "hp": 0.15}, 2),
    "tau alone": in_field({"J": 0.3, "Jp": 0.2, "K": 0.02, "hp": -0.3}, 2, aspect=[1, 2]),
    "strong K": in_field({"J": 0.1, "K": 0.3, "h": 0.2, "hp": -0.1}, 2),
    "weak Jp": in_field({"J": 0.3, "Jp": 0.05, "K": 0.2, "h": -0.2, "hp": 0.3}, 2),
    "potts": in_field({"potts": 3, "beta": 0.9, "h": 0.2}, 3),
    "against potts": in_field({"potts": 3, "temperature": 0.8, "h": -0.3}, 2, lattice="honeycomb"),
    "many states": in_field({"potts": 12, "beta": 1.2, "h": 0.4}, 2),
    "two potts states": in_field({"potts": 2, "beta": 0.7, "h": -0.3}, 3),
    "potts antiferromagnet": in_field({"potts": 3, "beta": -0.8, "h": 0.5}, 2, aspect=[1, 2]),
    "q and r": in_field({"J": 0.3, "Jp": 0.4, "K": 0.1, "q": 3, "r": 4, "h": -0.2, "hp": 0.1}, 2),
    "q and 2": in_field({"J": 0.3, "K": 0.1, "q": 3, "r": 2, "h": 0.2, "hp": -0.1}, 2),
    "graph": in_field({"potts": 4, "beta": 0.8, "h": 0.3}, graph={"sites": 5, "bonds": RING}),
    "own bonds": in_field(
        {"J": 0.6, "K": 0.2, "temperature": 1.2, "h": 0.3, "hp": -0.2},
        graph={"sites": 4, "bonds": OWN_BONDS},
    ),
}
