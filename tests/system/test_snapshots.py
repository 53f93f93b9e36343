"""Snapshots, and that no further measurement disturbs a chain or depends on how it is run."""
import io
import json

import numpy
import pytest

from support.daemon import ZF, codes, command, job, run_alone, until

EVERYTHING = {"measure": ["clusters", "correlation"], "snapshots": {"every": 7, "count": 1000}}
JOBS = [
    job(size=33, sweeps=6000, replicas=2, algorithm="direct"),
    job(size=450, sweeps=30, threads=3, start="ordered"),
    job(model={"ising": 1}, lattice="cubic", size=51, sweeps=30, threads=2),
    job(model={"potts": 3}, lattice="triangular", size=365, sweeps=20, threads=2),
    job(model={"potts": 3}, lattice="honeycomb", stream=1, sweeps=3000),
]


def snapshots(daemon, path, query=""):
    reply = daemon.expect(200, "GET", f"{path}/snapshots?wait=300{query}")
    return numpy.load(io.BytesIO(reply.body))


def all_of(daemon, study):
    """Everything that a study's jobs have measured."""
    return [
        (daemon.finish(path), daemon.get(f"{path}/correlation"), snapshots(daemon, path).tobytes())
        for path in (f"/v1/jobs/{number}" for number in daemon.get(study)["jobs"])
    ]


@pytest.fixture(scope="module")
def undisturbed(daemon):
    return all_of(daemon, daemon.submit({"jobs": JOBS, **EVERYTHING}))


def test_the_chain_is_the_same_without_them(daemon, undisturbed):
    for plain, (results, *_) in zip(daemon.run_all(JOBS), undisturbed):
        assert plain["state_hash"] == results["state_hash"]
        assert plain["observables"].items() < results["observables"].items()
    study = {"models": [ZF], "sizes": [4, 6], "sweeps": 50, "seed": 1}
    hashes = [
        [row["state_hash"] for row in daemon.run(spec)["models"][0]["table"]]
        for spec in (study, {**study, **EVERYTHING})
    ]
    assert hashes[0] == hashes[1]


@pytest.mark.parametrize("isa", ["portable", "avx2"])
def test_threads_kernels_and_kills_change_nothing(launch, undisturbed, isa):
    if b"cannot run" in command("run", "-", env={"ASHKIND_ISA": isa}).stderr:
        pytest.skip(f"this processor has no {isa}")
    daemon = launch("--checkpoint-seconds", 0.005, env={"ASHKIND_ISA": isa})
    path = daemon.submit({"jobs": [{**spec, "threads": 1} for spec in JOBS], **EVERYTHING})
    for fraction in (0.1, 0.3):
        until(lambda: daemon.get(path)["progress"]["fraction"] > fraction)
        daemon.kill()
        daemon = launch("--checkpoint-seconds", 0.005, env={"ASHKIND_ISA": isa})
    assert all_of(daemon, path) == undisturbed


def test_an_extension_takes_the_snapshots_that_had_no_room(daemon):
    spec = job(
        sweeps=100, thermalization=5, **{**EVERYTHING, "snapshots": {"every": 30, "count": 5}}
    )
    path = daemon.submit(spec)
    assert len(snapshots(daemon, path)) == 3 and "missing_snapshots" in codes(daemon.get(path))
    assert "missing_snapshots" not in codes(daemon.patch(path, sweeps=500))
    at_once = daemon.submit({**spec, "sweeps": 500})
    assert len(snapshots(daemon, path)) == 5
    assert (snapshots(daemon, path) == snapshots(daemon, at_once)).all()
    assert daemon.get(f"{path}/correlation") == daemon.get(f"{at_once}/correlation")


@pytest.mark.parametrize(
    "fields, shape, dtype",
    [
        ({"model": {"ising": 1}, "aspect": [1, 2]}, (6, 3), "int8"),
        ({"model": {"potts": 200}, "lattice": "honeycomb"}, (3, 3, 2), "uint8"),
        ({"model": {"J": 0.1, "q": 2, "r": 200}}, (2, 3, 3), "int16"),
        (
            {"lattice": "cubic", "aspect": [1, 2, 3], "algorithm": "metropolis"},
            (2, 9, 6, 3),
            "int8",
        ),
        ({"size": None, "graph": {"sites": 3, "bonds": [[0, 1], [1, 2]]}}, (2, 3), "int8"),
    ],
)
def test_a_snapshot_is_the_state_of_a_run_that_ends_there(daemon, fields, shape, dtype):
    spec = {**job(size=3, sweeps=25, thermalization=4, replicas=2), **fields}
    spec = {name: value for name, value in spec.items() if value is not None}
    path = daemon.submit({**spec, "snapshots": {"every": 5, "count": 3}})
    array = snapshots(daemon, path)
    assert (array.shape, array.dtype) == ((6, *shape), dtype)
    assert (snapshots(daemon, path, "&replica=1") == array[3:]).all()
    shorter = daemon.submit({**spec, "sweeps": 10})
    daemon.finish(shorter)
    spins = daemon.get(f"{shorter}/spins?replica=1")
    listed = [spins[field] for field in ("sigma", "tau") if field in spins]
    assert array[4].ravel().tolist() == numpy.ravel(listed).tolist()
    assert daemon.get(f"{path}/spins?replica=1&snapshot=1") == {**spins, "snapshots": 2}


def test_a_cube_can_be_cut_across_any_axis(daemon):
    spec = job(model={"potts": 5, "beta": 0.1}, lattice="cubic", size=2, aspect=[2, 3, 4], sweeps=1)
    path = daemon.submit({**spec, "snapshots": {"every": 1, "count": 1}})
    (cube,) = snapshots(daemon, path)
    for axis, plane in [("z", cube[3]), ("y", cube[:, 3]), ("x", cube[:, :, 3])]:
        assert daemon.get(f"{path}/spins?axis={axis}&layer=3")["sigma"] == plane.tolist()
    assert daemon.expect(422, "GET", f"{path}/spins?axis=x&layer=4").json["field"] == "layer"
    daemon.expect(404, "GET", f"{path}/spins?snapshot=1")
    daemon.expect(404, "GET", f"{path}/snapshots?replica=1")


def test_snapshots_of_many_slices_agree_with_the_series(daemon):
    path = daemon.submit(
        job(model={"potts": 3}, size=300, sweeps=120, snapshots={"every": 1, "count": 120})
    )
    array = snapshots(daemon, path)
    equal = sum((array == numpy.roll(array, 1, axis)).sum(axis=(1, 2)) for axis in (1, 2))
    series = numpy.load(io.BytesIO(daemon.expect(200, "GET", f"{path}/series?format=npy").body))
    assert (1.5 * equal - 300**2).tolist() == series["energy_sigma"].tolist()


@pytest.mark.parametrize("every, warned", [(4, True), (40, False)])
def test_close_snapshots_draw_a_warning(daemon, every, warned):
    results = daemon.run(job(sweeps=20000, snapshots={"every": every, "count": 10}))
    assert ("correlated_snapshots" in codes(results)) == warned


@pytest.mark.parametrize(
    "spec, field",
    [
        (job(snapshots={"every": 0, "count": 1}), "snapshots.every"),
        (job(snapshots={"every": 1}), "snapshots.count"),
        (job(snapshots=10), "snapshots"),
        (job(size=1024, replicas=2, snapshots={"every": 1, "count": 1000}), "snapshots.count"),
        (job(size=10000, snapshots={"every": 1, "count": 1}), "snapshots"),
        ({"jobs": [job(size=1000)] * 5, "snapshots": {"every": 1, "count": 2000}}, "snapshots"),
    ],
)
def test_bad_and_large_plans_are_refused(daemon, spec, field):
    route = "/v1/studies" if "jobs" in spec else "/v1/jobs"
    assert daemon.expect(422, "POST", route, spec).json["field"] == field


def test_a_job_without_a_plan_says_so(daemon):
    path = daemon.submit(job(sweeps=1))
    assert "takes no snapshots" in daemon.expect(422, "GET", f"{path}/snapshots").json["detail"]


@pytest.mark.parametrize(
    "fields",
    [
        {"measure": ["clusters"]},
        {"measure": ["correlation"]},
        {"snapshots": EVERYTHING["snapshots"]},
    ],
)
def test_multicanonical_takes_none_of_them(daemon, fields):
    spec = job(model={"potts": 10}, algorithm="multicanonical", **fields)
    problem = daemon.expect(422, "POST", "/v1/jobs", spec).json
    assert problem["field"] in fields and "one temperature" in problem["detail"]


def test_run_writes_the_files_that_the_daemon_serves(daemon, tmp_path):
    spec = job(sweeps=300, **EVERYTHING)
    run_alone(spec, "--snapshots", tmp_path / "s.npy", "--correlation", tmp_path / "g.csv")
    path = daemon.submit(spec)
    assert (numpy.load(tmp_path / "s.npy") == snapshots(daemon, path)).all()
    assert (tmp_path / "g.csv").read_text() == daemon.text(f"{path}/correlation?format=csv")
    for spec, file, reason in [
        (job(), "t.npy", b"spec has snapshots"),
        (spec, "a/b", b"cannot write"),
    ]:
        done = command("run", "-", "--snapshots", tmp_path / file, stdin=json.dumps(spec).encode())
        assert reason in done.stderr and not done.stdout
