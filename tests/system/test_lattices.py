"""Lattices, aspects and boundaries at sizes beyond enumeration."""
import math

import numpy
import pytest

from support.agreement import assert_exact
from support.daemon import codes, job
from support.reference import assert_all_agree, exact, pull

ISING = {"ising": 1}


@pytest.mark.physics
def test_both_paths_have_the_same_statics_and_tau_int(daemon):
    """Stream 1 runs all of these on the general path, and stream 2 on the fast one."""
    cases = [
        {"model": ISING},
        {"model": {"potts": 3}},
        {"model": {"potts": 10, "beta": 1.38}},
        {"model": {"J": 0.4, "Jp": 0.3, "K": 0.1, "q": 3}, "algorithm": "direct"},
        {"model": ISING, "lattice": "triangular", "boundary": ["antiperiodic", "open"]},
        {"model": {"J": 0.5, "K": 0.2}, "lattice": "honeycomb", "algorithm": "reflection"},
        {"model": ISING, "lattice": "cubic", "size": 12},
    ]
    general, fast = (
        daemon.run_all(cases, size=32, sweeps=12000, seed=2, stream=stream) for stream in (1, 2)
    )
    pulls = {}
    for index, (one, other) in enumerate(zip(general, fast)):
        assert one["state_hash"] != other["state_hash"]
        for name in ("energy_sigma", "chi_sigma"):
            a, b = one["observables"][name], other["observables"][name]
            pulls[index, name] = pull(a, b["value"], b["error"])
            pulls[index, name, "tau"] = pull(
                a["tau_int"], b["tau_int"]["value"], b["tau_int"]["error"]
            )
    assert_exact(pulls)


@pytest.mark.physics
def test_the_rectangle_matches_kaufman_either_way_round(daemon):
    cases = [
        (case, aspect)
        for case in exact("ising-temperatures")
        if case["sides"] == [8, 24]
        for aspect in ([1, 3], [3, 1])
    ]
    runs = daemon.run_all(
        [
            {"model": {**ISING, "temperature": case["temperature"]}, "aspect": aspect}
            for case, aspect in cases
        ],
        size=8,
        sweeps=100000,
        keep_series=0,
        seed=3,
    )
    assert_exact(
        {
            (index, name): pull(results["observables"][name], value)
            for index, ((case, _), results) in enumerate(zip(cases, runs))
            for name, value in case["exact"].items()
        }
    )
    found = {name: value["value"] for name, value in runs[0]["observables"].items()}
    assert found["xi_sigma"] == pytest.approx(
        math.sqrt(found["chi_sigma"] / found["f_sigma"] - 1) / (2 * math.sin(math.pi / 24))
    )


@pytest.mark.physics
def test_the_cubic_ising_binder_ratio_tends_to_the_published_one(daemon):
    """<M^4>/<M^2>^2 = 1.6036(1), with corrections in L^-0.832 (arXiv:1004.4486)."""
    sizes = numpy.array([8, 11, 16, 24])
    runs = daemon.run_all(
        [{"size": int(size)} for size in sizes],
        model={**ISING, "temperature": 1 / 0.221654626},
        lattice="cubic",
        sweeps=200000,
        thermalization=1000,
        keep_series=0,
        seed=4,
    )
    binders = [results["observables"]["binder_sigma"] for results in runs]
    line, covariance = numpy.polyfit(
        sizes**-0.832,
        [3 * (1 - binder["value"]) for binder in binders],
        1,
        w=[1 / (3 * binder["error"]) for binder in binders],
        cov="unscaled",
    )
    limit = {"value": line[1], "error": math.sqrt(covariance[1, 1])}
    assert limit["error"] < 0.01
    assert_all_agree({"limit": pull(limit, 1.6036)})


@pytest.mark.parametrize(
    "fields, frustrated",
    [
        ({"boundary": "open"}, False),
        ({"boundary": ["periodic", "antiperiodic"]}, True),
        ({"model": {"J": -0.3}, "size": 5, "boundary": "antiperiodic"}, False),
        ({"model": {"J": -0.3}, "size": 5, "boundary": "open"}, False),
        ({"model": {"J": -0.3}, "size": 5, "aspect": [2, 2]}, False),
        ({"model": {"J": -0.3}, "size": 5, "aspect": [2, 1]}, True),
        ({"model": {"J": -0.3}, "lattice": "triangular", "boundary": "open"}, True),
        ({"model": {"J": -0.3}, "lattice": "honeycomb", "size": 5}, False),
    ],
)
def test_a_loop_with_an_odd_number_of_negative_bonds_draws_a_warning(daemon, fields, frustrated):
    assert ("frustration" in codes(daemon.run(job(**fields)))) == frustrated


@pytest.mark.parametrize(
    "lattice, aspect, shape",
    [("square", [3, 1], (4, 12)), ("honeycomb", [1, 2], (8, 8)), ("cubic", [2, 1, 3], (48, 8))],
)
def test_the_spins_come_as_rows_along_x(daemon, lattice, aspect, shape):
    path = daemon.submit(job(model={"potts": 5}, lattice=lattice, size=4, aspect=aspect))
    daemon.finish(path)
    assert numpy.shape(daemon.get(f"{path}/spins")["sigma"]) == shape


def test_a_layer_of_spins_is_a_slice_of_them_all(daemon):
    model = {"potts": 3, "beta": 0.2}
    path = daemon.submit(job(model=model, lattice="cubic", size=4, aspect=[1, 2, 3]))
    daemon.finish(path)
    whole = numpy.reshape(daemon.get(f"{path}/spins")["sigma"], (12, 8, 4))
    assert daemon.get(f"{path}/spins?layer=11")["sigma"] == whole[11].tolist()
    assert daemon.get(f"{path}/spins?layer=5&width=4")["sigma"] == whole[5, ::2, ::2].tolist()
    assert "from 0 to 11" in str(daemon.expect(422, "GET", f"{path}/spins?layer=12").json)
