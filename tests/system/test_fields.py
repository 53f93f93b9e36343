"""What external fields change in specs, results, warnings and scans."""
import pytest

from support.daemon import codes, job
from support.reference import assert_all_agree, pull

ISING = {"ising": 1, "h": 0.05}
BONDS = {"model": {"ising": 0.5, "h": 1}, "probability": 0.5, "samples": 2}


@pytest.mark.parametrize(
    "spec, field, words",
    [
        (job(model={"h": 1}), "model", "no couplings"),
        (job(model={"ising": 1, "hp": 0.1}), "model.hp", "only sigma"),
        (job(model={"ising": 1, "h": 101}), "model.h", "from -100 to 100"),
        (job(model=ISING, disorder=BONDS), "disorder.model.h", "main model"),
        (job(model=ISING, measure=["clusters"]), "measure", "no longer give chi"),
        (job(model=ISING, measure=["correlation"]), "measure", "square of the magnetization"),
    ],
)
def test_refusals_name_their_cause(daemon, spec, field, words):
    problem = daemon.expect(422, "POST", "/v1/jobs", spec).json
    assert problem["field"] == field and words in problem["detail"]


def test_a_field_of_zero_changes_nothing(daemon):
    plain = {"point": "zf"}
    with_zeros, without = (daemon.run(job(model=m)) for m in ({**plain, "h": 0, "hp": 0}, plain))
    assert with_zeros == without
    assert "magnetization_sigma" not in without["observables"]
    as_limit = daemon.run(job(model={**plain, "in_field": True}))
    assert as_limit["state_hash"] == without["state_hash"]
    assert "magnetization_omega" in as_limit["observables"]


def test_a_spec_reads_back_and_repeats(daemon):
    path = daemon.submit(job(model={"potts": 3, "h": -0.25}, snapshots={"every": 500, "count": 2}))
    first, spec = daemon.finish(path), daemon.get(path)["spec"]
    assert spec["model"]["h"] == -0.25
    assert first["model"]["h"] == pytest.approx(-0.25 * first["model"]["J"])
    assert daemon.run(spec) == first
    assert "aligned_magnetization_sigma,hamiltonian" in daemon.text(f"{path}/series?format=csv")


def test_threads_change_no_bit(daemon):
    spec = job(model={"J": 0.1, "K": 0.4, "h": 0.01, "hp": -0.003}, size=450, sweeps=5)
    hashes = {daemon.run({**spec, "threads": count})["state_hash"] for count in (1, 3)}
    assert len(hashes) == 1


def test_means_of_fields_need_their_symmetry(daemon):
    def fields(**external):
        results = daemon.run(job(model={"point": "potts", **external}, sweeps=100))
        return {name[4:] for name in results["observables"] if name.startswith("chi_")}

    assert fields(h=0.1) == {"sigma", "tau", "sigma_tau"}
    assert fields(h=0.1, hp=0.1) == {"sigma", "tau", "sigma_tau", "omega"}


def test_the_bound_of_direct_needs_independent_clusters(daemon):
    def bound(**external):
        model = {"J": 0.3, "Jp": 0.05, "K": 0.3, **external}
        results = daemon.run(job(model=model, size=4, algorithm="direct"))
        return results["observables"]["bonds_m"]["tau_int_lower_bound"]["value"]

    assert bound(h=0.1) > 0.5 and bound(hp=0.1) is None


def test_a_study_claims_nothing_of_zero_field(daemon):
    models = [{"ising": 1, "h": 0.02}, {"ising": 1, "h": 0.04}, {"potts": 10, "h": 0.5}]
    path = daemon.submit({"models": models, "sizes": [6, 8, 12], "sweeps": 500, "seed": 1})
    found = daemon.finish(path)["models"]
    assert [model["description"]["critical"] for model in found] == [False, False, None]
    for model in found:
        assert model["order"] == "undecided" and model["description"]["exact"] is None
        assert "not_critical" in codes(model)
        for exponent in model["exponents"].values():
            assert exponent["exact"] is None and exponent["asymptotic"]["value"] is None
    assert "\\chi_{\\mathrm{conn}}" in daemon.text(f"{path}/results?format=latex")


@pytest.mark.parametrize(
    "model, fields, code",
    [
        ({"temperature": 1.5, "h": -0.05}, {"algorithm": "metropolis"}, "metastable"),
        ({"temperature": 1.5, "h": 0.001}, {"algorithm": "metropolis"}, "metastable"),
        ({"temperature": 1.5, "h": 0.05}, {"algorithm": "metropolis"}, None),
        ({"temperature": 1.5, "h": -0.05}, {}, None),
        ({"temperature": 1.5, "h": 0.001}, {}, "ordered_phase"),
        ({"temperature": 1.5, "h": 0.027}, {}, "short_run"),
    ],
)
def test_ordered_states_that_are_not_weighed_draw_a_warning(daemon, model, fields, code):
    spec = job(model={"ising": 1, **model}, size=16, sweeps=5000, start="ordered", **fields)
    found = codes(daemon.run(spec)) & {"metastable", "ordered_phase", "short_run"}
    assert code in found if code else not found


def test_a_run_near_a_shifted_jump_is_warned(daemon):
    near, far = (
        daemon.run(job(model={"potts": 20, "beta": beta, "h": 0.002}, size=24, sweeps=500))
        for beta in (1.695, 1.3)
    )
    assert "metastable" in codes(near) and "metastable" not in codes(far)


def test_the_slowest_mode_may_be_the_magnetization(daemon):
    """Under local updates in a weak field, the sign of M outlasts all that is even."""
    spec = job(model={"ising": 1, "temperature": 2.6, "h": 0.01}, size=6, sweeps=100000)
    results = daemon.run({**spec, "algorithm": "metropolis"})
    slowest = results["dynamics"]["tau_variational"]
    assert max(slowest["mode"], key=lambda term: term["weight"])["observable"] == "m_potts"
    assert slowest["value"] > 3 * results["dynamics"]["tau_int"]["value"]


def scan(model, coupling, start, end, **fields):
    ends = [{**model, coupling: value} for value in (start, end)]
    line = {"from": ends[0], "to": ends[1], "steps": 5}
    return {"scan": line, "sizes": [8, 12, 16], "sweeps": 2000, "seed": 1, **fields}


@pytest.mark.physics
@pytest.mark.parametrize(
    "spec",
    [scan({"ising": 1}, "h", -0.04, 0.04), scan({"ising": 1, "h": 0.01}, "temperature", 2, 2.8)],
    ids=["h", "temperature"],
)
def test_a_magnetized_ferromagnet_has_no_transition(daemon, spec):
    results = daemon.run(spec)
    assert results["scan"]["transitions"] == results["scan"]["crossings"] == []
    reasons = {warning["code"]: warning["message"] for warning in results["warnings"]}
    assert "external field" in reasons["no_crossing"]


@pytest.mark.physics
def test_order_that_the_field_leaves_alone_still_has_its_transition(daemon):
    """Without K, tau is an Ising model of its own, whatever the field does to sigma."""
    found = daemon.run(scan({"J": 1, "h": 0.3}, "temperature", 2, 2.6))["scan"]["transitions"]
    assert [transition["field"] for transition in found] == ["tau"]
    assert_all_agree({"T": pull(found[0], 2.269185)})


@pytest.mark.physics
def test_a_field_ends_antiferromagnetic_order(daemon):
    spec = scan({"ising": -1, "temperature": 1.8}, "h", 1.6, 2.7, algorithm="metropolis")
    (found,) = daemon.run({**spec, "sweeps": 10000})["scan"]["transitions"]
    assert found["staggered"] and 1.6 < found["value"] < 2.7 and found["error"] < 0.15


def test_a_target_may_be_the_magnetization(daemon):
    target = {"of": "magnetization_sigma", "error": 0.005, "max_cpu_seconds": 30}
    found = daemon.run({"model": ISING, "size": 8, "seed": 1, "target": target})["target"]
    assert found["met"] and found["error"] <= 0.005
