"""Exact averages over random bonds: every configuration, under every arrangement of the bonds."""
import numpy

from .enumeration import Lattice, simplex


def couplings_of(model):
    """J, Jp and K before the temperature, and whether H counts equal spins."""
    if "potts" in model:
        return (model.get("beta", 1) / 2, 0, 0), True
    if "ising" in model:
        return (model["ising"], 0, 0), False
    return (model["J"], model.get("Jp", model["J"]), model.get("K", 0)), False


def states_of(model):
    if "potts" in model or "ising" in model:
        return model.get("potts", 2), 1
    return model.get("q", 2), model.get("r", 2)


class Arrangements:
    """Has, for a spec at a temperature, the thermal averages of each arrangement of its bonds."""

    def __init__(self, spec, temperature=None):
        shape = {key: spec[key] for key in ("aspect", "boundary") if key in spec}
        self.lattice = lattice = Lattice(spec.get("lattice", "square"), spec["size"], **shape)
        self.temperature = temperature or spec["model"].get("temperature", 1)
        q, r = states_of(spec["model"])
        # By symmetry the first site can stay in one state.
        joint = numpy.indices((1,) + (q * r,) * (lattice.sites - 1)).reshape(lattice.sites, -1)
        sigma, tau = joint // r, joint % r
        self.fields = {"sigma": simplex(q)[sigma]}
        if r > 1:
            self.fields.update(
                tau=simplex(r)[tau], sigma_tau=numpy.kron(simplex(q), simplex(r))[joint]
            )

        ends, seam = numpy.transpose(lattice.bonds), numpy.array(lattice.seam)[:, None]
        s = (2 * (sigma[ends[0]] == sigma[ends[1]]) - 1) * seam
        t = (2 * (tau[ends[0]] == tau[ends[1]]) - 1) * (seam if r > 1 else 1)

        def bond_energies(model):
            (J, Jp, K), counts_equal = couplings_of(model)
            return -(J * (s + counts_equal) + Jp * t * (r > 1) + K * s * t)

        first, second = bond_energies(spec["model"]), bond_energies(spec["disorder"]["model"])
        chosen = numpy.indices((2,) * len(seam)).reshape(len(seam), -1).T
        probability = spec["disorder"]["probability"]
        self.chances = numpy.where(chosen, probability, 1 - probability).prod(axis=1)
        self.energy = first.sum(axis=0) + chosen @ (second - first)
        self.weights = numpy.exp(-self.energy / self.temperature)
        self.weights /= self.weights.sum(axis=1, keepdims=True)

    def by_arrangement(self):
        """The observables that are plain means over the samples, and the moments of the others."""
        lattice, weights = self.lattice, self.weights
        sites, bonds = lattice.sites, len(lattice.bonds)
        weighted = weights * self.energy
        energy = weighted.sum(axis=1)
        variance = (weighted * self.energy).sum(axis=1) - energy**2
        each = {
            "internal_energy": energy / sites,
            "heat_capacity": variance / (sites * self.temperature**2),
        }
        for field, spins in self.fields.items():
            products = sum(
                (spins[i] * spins[j]).sum(axis=1) * (1 if field == "sigma_tau" else sign)
                for (i, j), sign in zip(lattice.bonds, lattice.seam)
            )
            m2 = (spins.sum(axis=0) ** 2).sum(axis=1)
            mean, length = weights @ products, weights @ m2**0.5
            each[f"energy_{field}"] = mean / bonds
            each[f"specific_heat_{field}"] = (weights @ products**2 - mean**2) / bonds
            each[f"abs_magnetization_{field}"] = length / sites
            each[f"chi_{field}"] = weights @ m2 / sites
            each[f"connected_chi_{field}"] = (weights @ m2 - length**2) / sites
            each[f"m4_{field}"] = weights @ m2**2 / sites**2
            slope = (energy * (weights @ m2) - weighted @ m2) / self.temperature
            each[f"chi_slope_{field}"] = slope / sites
        return each

    def observables(self):
        exact = {name: self.chances @ values for name, values in self.by_arrangement().items()}
        for field in self.fields:
            chi = exact[f"chi_{field}"]
            exact[f"binder_{field}"] = 1 - exact.pop(f"m4_{field}") / (3 * chi**2)
            exact[f"log_chi_derivative_{field}"] = exact.pop(f"chi_slope_{field}") / chi
        return exact

    def relative_variance(self, name):
        values = self.by_arrangement()[name]
        return self.chances @ values**2 / (self.chances @ values) ** 2 - 1


def estimates_in(results):
    return {**results["observables"], **results["derivatives"]}


def nishimori(probability, **fields):
    """Bonds of +1 and -1 at the temperature where a bond's mean energy is -(1 - 2 probability)."""
    temperature = 1 / numpy.arctanh(1 - 2 * probability)
    disorder = {
        "model": {"ising": -1},
        "probability": probability,
        "samples": fields.pop("samples"),
    }
    return {"model": {"ising": 1, "temperature": temperature}, "disorder": disorder, **fields}
