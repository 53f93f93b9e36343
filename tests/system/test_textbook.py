"""Temperatures, energies and the Ising model, as textbooks write them."""
import itertools
import math
import random

import numpy
import pytest

from support.daemon import codes, job
from support.reference import assert_all_agree, exact, pull

ONSAGER = 2 / math.log(1 + math.sqrt(2))


def enumerate_energy(sites, bonds, states, temperature, bond_energy):
    """<H>/V and var H/(V T^2). bond_energy takes a bond's couplings and which spins are equal."""
    q, r = states
    spins = numpy.array(list(itertools.product(range(q * r), repeat=sites)))
    energy = sum(
        bond_energy(rest, spins[:, i] // r == spins[:, j] // r, spins[:, i] % r == spins[:, j] % r)
        for i, j, *rest in bonds
    )
    weight = numpy.exp(-(energy - energy.min()) / temperature)
    mean = numpy.average(energy, weights=weight)
    variance = numpy.average((energy - mean) ** 2, weights=weight)
    return {"internal_energy": mean / sites, "heat_capacity": variance / sites / temperature**2}


def ising(couplings, equal, _):
    return -(couplings or [1.5])[0] * (2 * equal - 1)


def potts(couplings, equal, _):
    return -(couplings or [1])[0] * equal


def two_fields(couplings, sigma, tau):
    j, jp, k = {0: [0.9, 0.7, 0.3], 1: couplings * 2 + [0], 3: couplings}[len(couplings)]
    s, t = 2 * sigma - 1, 2 * tau - 1
    return -(j * s + jp * t + k * s * t)


RING = [[0, 1], [1, 2], [2, 3], [3, 0], [0, 2]]
OWN = [[0, 1, 0.8], [1, 2], [2, 3, 1.7], [3, 0, 0.4], [0, 2]]
GENERAL = {"J": 0.9, "Jp": 0.7, "K": 0.3, "temperature": 1.6}


def test_energy_and_heat_capacity_match_enumeration_in_every_form_of_model(daemon):
    cases = [
        (model, bonds, states, temperature, form)
        for model, states, temperature, form in [
            ({"ising": 1.5, "temperature": 2.5}, (2, 1), 2.5, ising),
            ({"potts": 3, "beta": 0.8}, (3, 1), 1.25, potts),
            ({"potts": 5, "temperature": 0.9}, (5, 1), 0.9, potts),
            (GENERAL, (2, 2), 1.6, two_fields),
            ({**GENERAL, "q": 3, "r": 4}, (3, 4), 1.6, two_fields),
        ]
        for bonds in [RING, OWN] + [OWN + [[1, 3, 0.6, 0.5, -0.2]]] * (form is two_fields)
    ]
    specs = [{"model": model, "graph": {"sites": 4, "bonds": bonds}} for model, bonds, *_ in cases]
    pulls = {
        f"{model} {bonds} {name}": pull(results["observables"][name], value)
        for (model, bonds, *rest), results in zip(cases, daemon.run_all(specs, sweeps=1e5, seed=1))
        for name, value in enumerate_energy(4, bonds, *rest).items()
    }
    assert_all_agree(pulls)
    assert 0.5 < numpy.std(list(pulls.values())) < 1.5


def test_a_gauge_transformed_ferromagnet_has_the_ferromagnets_energy(daemon):
    sign = random.Random(1).choices([-1, 1], k=256)
    bonds = [
        [site, other, sign[site] * sign[other]]
        for site in range(256)
        for other in (site // 16 * 16 + (site + 1) % 16, (site + 16) % 256)
    ]
    row = next(row for row in exact("ising-temperatures") if row["temperature"] == 2.3)
    assert row["sides"] == [16, 16]
    spec = {"model": {"ising": 1, "temperature": 2.3}, "sweeps": 4e4, "seed": 1}
    path = daemon.submit({**spec, "graph": {"sites": 256, "bonds": bonds}})
    for results in (daemon.finish(path), daemon.run({**spec, "size": 16})):
        assert_all_agree(
            {name: pull(results["observables"][name], x) for name, x in row["exact"].items()}
        )
    assert daemon.text(f"{path}/series?limit=1").split()[0].endswith(",hamiltonian")
    assert daemon.finish(path)["observables"]["internal_energy"]["tau_int"]["value"] > 1


def test_connected_chi_of_free_spins_is_that_of_a_random_walk(daemon):
    steps = 16
    mean_length = sum(math.comb(steps, k) * abs(steps - 2 * k) for k in range(17)) / 2**steps
    results = daemon.run(job(model={"ising": 0, "temperature": 1}, size=4, sweeps=50000))
    expected = (steps - mean_length**2) / steps
    assert_all_agree({"chi": pull(results["observables"]["connected_chi_sigma"], expected)})


@pytest.mark.parametrize(
    "model, lattice, temperature",
    [
        ({"ising": 1}, "square", ONSAGER),
        ({"ising": 2}, "triangular", 8 / math.log(3)),
        ({"ising": 1, "temperature": "critical"}, "cubic", 1 / 0.221654626),
        ({"potts": 3, "temperature": "critical"}, "square", 1 / math.log(1 + math.sqrt(3))),
        ({"point": "ising", "temperature": "critical"}, "triangular", 4 / ONSAGER / math.log(3)),
    ],
)
def test_critical_reads_back_as_this_lattices_temperature(daemon, model, lattice, temperature):
    path = daemon.submit(job(model=model, lattice=lattice, size=4))
    results, spec = daemon.finish(path), daemon.get(path)["spec"]
    assert spec["model"]["temperature"] == pytest.approx(temperature, rel=1e-12)
    assert results["model"]["critical"] and "not_critical" not in codes(results)
    assert daemon.run(spec) == results


@pytest.mark.parametrize(
    "model, lattice, right",
    [
        ({"potts": 3}, "triangular", "beta = 0.6309447"),
        ({"point": "ising"}, "cubic", "J = 0.2216546"),
        ({"point": "zf"}, "honeycomb", "not known"),
    ],
)
def test_the_square_lattices_point_on_another_keeps_its_meaning_and_warns(
    daemon, model, lattice, right
):
    results = daemon.run(job(model=model, lattice=lattice, size=4))
    assert results["model"]["J"] == daemon.run(job(model=model, size=4))["model"]["J"]
    (message,) = [each["message"] for each in results["warnings"] if each["code"] == "not_critical"]
    assert right in message


@pytest.mark.parametrize(
    "spec, field, words",
    [
        (job(model={"ising": 1, "temperature": 0}), "model.temperature", "a number from"),
        (job(model={"ising": 1, "temperature": 1e-3}), "model.temperature", "too low"),
        (job(model={"ising": -1}, lattice="triangular"), "model.temperature", "not known"),
        (job(model={"potts": 3, "beta": 1, "temperature": 1}), "model.temperature", "1/temp"),
        (job(model={"temperature": 2}), "model", "nothing else"),
        (job(model={"ising": 1, "K": 0}), "model.ising", "cannot be combined"),
        (
            {"model": {"ising": 1}, "graph": {"sites": 4, "bonds": RING}, "sweeps": 9},
            "model.temperature",
            "a graph",
        ),
    ],
)
def test_a_temperature_without_meaning_is_refused(daemon, spec, field, words):
    problem = daemon.expect(422, "POST", "/v1/jobs", spec).json
    assert problem["field"] == field and words in problem["detail"]


def test_other_names_and_defaults_give_the_same_run(daemon):
    plain = daemon.run(job(model={"J": 0.4, "Jp": 0.4, "K": 0}))
    assert daemon.run(job(model={"J": 0.4, "temperature": 1}, algorithm="swendsen-wang")) == plain
    assert daemon.run(job(model={"J": 0.8, "temperature": 2}))["state_hash"] == plain["state_hash"]


def test_a_scan_in_temperature_has_even_steps_in_it(daemon):
    ends = {"from": {"ising": 1, "temperature": 2}, "to": {"ising": 1, "temperature": 2.6}}
    results = daemon.run({"scan": {**ends, "steps": 4}, "sizes": [4], "sweeps": 1000})
    assert results["scan"]["coupling"] == "temperature"
    assert [each["model"] for each in results["models"]] == [
        {"ising": 1, "temperature": temperature} for temperature in (2, 2.2, 2.4, 2.6)
    ]
