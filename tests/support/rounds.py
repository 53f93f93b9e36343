"""Records what the rounds of a target ran, and replays them on any number of workers."""
import heapq
import os
import sqlite3
import time
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

JOBS = """SELECT id, replicas, thermalization, replica_sweeps, sites, sweeps_done, cpu_seconds
          FROM jobs"""
LONGEST_SLICE = 10  # seconds, the default of --checkpoint-seconds


@dataclass
class Round:
    jobs: dict = field(default_factory=dict)  # by id: replicas, thermalization, sweeps and sites
    planning: float = 0  # seconds on the clock, from its last sweep to the next round


@dataclass
class Record:
    rounds: list
    sweep_seconds: dict  # by job
    wall_seconds: float
    cpu_seconds: float  # of the whole daemon


def cpu_seconds_of(daemon):
    fields = Path(f"/proc/{daemon.process.pid}/stat").read_text().split()
    return (int(fields[13]) + int(fields[14])) / os.sysconf("SC_CLK_TCK")


def record(daemon, spec):
    """The daemon must have no other work. The API does not tell when a round's last sweep ends, so
    this looks at the database, fifty times a second."""
    rounds, start = {}, time.monotonic()
    path = daemon.submit(spec)
    uri = f"file:{daemon.data}/ashkind.db?mode=ro"
    with closing(sqlite3.connect(uri, uri=True, isolation_level=None)) as database:
        outcome, then = "open", time.monotonic()
        while outcome == "open":
            time.sleep(0.02)
            database.execute("BEGIN")
            number, outcome = database.execute("SELECT rounds, outcome FROM targets").fetchone()
            rows = database.execute(JOBS).fetchall()
            database.execute("COMMIT")
            now, latest = time.monotonic(), rounds.setdefault(number, Round())
            latest.jobs = {row[0]: row[1:5] for row in rows}
            if all(row[5] == row[1] * row[3] for row in rows):
                latest.planning += now - then
            then = now
    speeds = {row[0]: row[6] / row[5] for row in rows}
    return path, Record(list(rounds.values()), speeds, then - start, cpu_seconds_of(daemon))


def chains_of(record):
    """For each round and job: its sites, and the seconds that each replica has run and must run."""
    before = {}
    for each in record.rounds:
        work = {}
        for job, (replicas, thermalization, sweeps, sites) in each.jobs.items():
            had, same, done, _ = before.get(job, (0, None, 0, 0))
            had, speed = had * (same == thermalization), record.sweep_seconds[job]
            starts = [done if replica < had else 0 for replica in range(replicas)]
            work[job] = sites, [(start * speed, (sweeps - start) * speed) for start in starts]
        before = each.jobs
        yield work


def round_seconds(work, workers):
    """As the daemon shares them out: jobs take turns, each with its replica that is furthest
    behind, in slices that start short and then double."""
    waiting = {job: [each for each in chains if each[1] > 0] for job, (_, chains) in work.items()}
    for chains in waiting.values():
        heapq.heapify(chains)
    turns, running, now = dict.fromkeys(work, 0.0), [], 0.0
    while running or any(waiting.values()):
        while len(running) < workers and any(waiting.values()):
            job = min((each for each in work if waiting[each]), key=turns.get)
            done, left = heapq.heappop(waiting[job])
            length = min(max(done, 0.1 + 2e-7 * work[job][0]), LONGEST_SLICE, left)
            heapq.heappush(running, (now + length, job, length, (done + length, left - length)))
        now, job, length, chain = heapq.heappop(running)
        turns[job] += length
        if chain[1] > 0:
            heapq.heappush(waiting[job], chain)
    return now


def replay(record, workers):
    """Planning counts as it was measured, although more cores would shorten it too."""
    running = sum(round_seconds(work, workers) for work in chains_of(record))
    return running + sum(each.planning for each in record.rounds)


def extra_thermalization(record):
    """That of all replicas but the first of each job, as a share of the CPU time."""
    last = record.rounds[-1].jobs.items()
    seconds = sum((job[0] - 1) * job[1] * record.sweep_seconds[number] for number, job in last)
    return seconds / record.cpu_seconds
