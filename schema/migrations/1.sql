-- Times are seconds since 1970, and are only ever shown. Sweep counts include thermalization,
-- except where a column says "measured". Binary records are described in schema/binary/.

CREATE TABLE daemon (
    instance TEXT NOT NULL, -- tells this database's Slurm jobs from another's
    probe BLOB              -- written to find out whether a failed disk works again
);
INSERT INTO daemon (instance) VALUES (lower(hex(randomblob(6))));

CREATE TABLE studies (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    state TEXT NOT NULL, -- follows from its jobs'
    name TEXT NOT NULL,
    created REAL NOT NULL
);
CREATE INDEX studies_by_state ON studies (state);

-- Large values stand in tables of their own, since SQLite rewrites a whole row to change it.
CREATE TABLE study_specs (
    study_id INTEGER PRIMARY KEY REFERENCES studies ON DELETE CASCADE,
    spec TEXT NOT NULL
);

CREATE TABLE jobs (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    study_id INTEGER REFERENCES studies ON DELETE CASCADE,
    state TEXT NOT NULL
        CHECK (state IN ('queued', 'running', 'paused', 'done', 'failed', 'cancelled')),
    revision INTEGER NOT NULL, -- rises with every change to any job
    turn REAL NOT NULL DEFAULT 0, -- the scheduler serves the lowest; 0 has never run
    sweeps_done INTEGER NOT NULL DEFAULT 0, -- summed over the replicas, like the next three
    measured INTEGER NOT NULL DEFAULT 0,
    seconds REAL NOT NULL DEFAULT 0,
    cpu_seconds REAL NOT NULL DEFAULT 0,
    created REAL NOT NULL,
    finished REAL,
    error TEXT,
    stream INTEGER NOT NULL, -- the version of the random stream
    spec TEXT NOT NULL, -- JSON, without the graph; the columns below follow from it
    backend TEXT NOT NULL,
    priority INTEGER NOT NULL,
    replicas INTEGER NOT NULL,
    replica_sweeps INTEGER NOT NULL,
    thermalization INTEGER NOT NULL,
    sites INTEGER NOT NULL,
    threads INTEGER NOT NULL,
    memory INTEGER NOT NULL -- bytes for one replica
);
CREATE INDEX jobs_by_study ON jobs (study_id, state);
CREATE INDEX jobs_by_state ON jobs (state);
CREATE INDEX jobs_by_revision ON jobs (revision);
CREATE INDEX jobs_by_turn ON jobs (backend, priority DESC, turn)
    WHERE state IN ('queued', 'running');

CREATE TABLE graphs (
    job_id INTEGER PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
    graph TEXT NOT NULL
);

CREATE TABLE replicas (
    job_id INTEGER NOT NULL REFERENCES jobs ON DELETE CASCADE,
    replica INTEGER NOT NULL,
    sweeps INTEGER NOT NULL DEFAULT 0,
    summary BLOB, -- these two are the checkpoint
    state BLOB,
    UNIQUE (job_id, replica)
);
CREATE INDEX replicas_by_sweeps ON replicas (job_id, sweeps, replica);

CREATE TABLE chunks (
    job_id INTEGER NOT NULL REFERENCES jobs ON DELETE CASCADE,
    replica INTEGER NOT NULL,
    start INTEGER NOT NULL,
    count INTEGER NOT NULL,
    record BLOB NOT NULL,
    UNIQUE (job_id, replica, start)
);

-- Only a cache.
CREATE TABLE results (
    job_id INTEGER PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
    key TEXT NOT NULL,
    record BLOB NOT NULL
);

CREATE TABLE history (
    job_id INTEGER NOT NULL REFERENCES jobs ON DELETE CASCADE,
    time REAL NOT NULL,
    type TEXT NOT NULL,
    sweeps INTEGER NOT NULL, -- measured by then
    message TEXT
);
CREATE INDEX history_by_job ON history (job_id);

-- The latest, so that an event stream can tell of them.
CREATE TABLE deletions (
    revision INTEGER PRIMARY KEY,
    job_id INTEGER,
    study_id INTEGER
);

CREATE TABLE idempotency_keys (
    key TEXT PRIMARY KEY,
    request_hash INTEGER NOT NULL,
    job_id INTEGER REFERENCES jobs ON DELETE CASCADE,
    study_id INTEGER REFERENCES studies ON DELETE CASCADE
) WITHOUT ROWID;
CREATE INDEX idempotency_keys_by_job ON idempotency_keys (job_id);
CREATE INDEX idempotency_keys_by_study ON idempotency_keys (study_id);

-- A batch is one Slurm job array. It is recorded before it is submitted.
CREATE TABLE slurm_batches (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    slurm_id INTEGER -- NULL until Slurm is known to have it
);

-- A task outlives a deleted job, until Slurm has let go of it.
CREATE TABLE slurm_tasks (
    batch_id INTEGER NOT NULL REFERENCES slurm_batches ON DELETE CASCADE,
    job_id INTEGER NOT NULL,
    replica INTEGER NOT NULL,
    position INTEGER NOT NULL, -- in the array
    from_sweeps INTEGER NOT NULL,
    PRIMARY KEY (job_id, replica)
) WITHOUT ROWID;
CREATE INDEX slurm_tasks_by_batch ON slurm_tasks (batch_id, position);

-- Attempts in a row that made no progress.
CREATE TABLE slurm_failures (
    job_id INTEGER NOT NULL REFERENCES jobs ON DELETE CASCADE,
    replica INTEGER NOT NULL,
    count INTEGER NOT NULL,
    PRIMARY KEY (job_id, replica)
) WITHOUT ROWID;
