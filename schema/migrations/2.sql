-- A spec names its stream. Release 1.0 had only the one, and left it out.
UPDATE jobs SET spec = json_set(spec, '$.stream', stream) WHERE json_valid(spec);
UPDATE study_specs SET spec = json_set(spec, '$.stream', 1) WHERE json_valid(spec);

-- Only a cache: a job's results, or one part of a study's. Release 1.0 cached jobs' JSON.
DROP TABLE results;
CREATE TABLE analyses (
    job_id INTEGER REFERENCES jobs ON DELETE CASCADE,
    study_id INTEGER REFERENCES studies ON DELETE CASCADE,
    part INTEGER NOT NULL,
    key TEXT NOT NULL,
    record BLOB NOT NULL,
    UNIQUE (job_id, part),
    UNIQUE (study_id, part)
);

-- No value may pass 1e9 bytes, so a long replicas.state goes on here, in the order of the parts.
CREATE TABLE state_parts (
    job_id INTEGER NOT NULL REFERENCES jobs ON DELETE CASCADE,
    replica INTEGER NOT NULL,
    part INTEGER NOT NULL,
    bytes BLOB NOT NULL,
    UNIQUE (job_id, replica, part)
);

-- Whether the study was cancelled as a whole, which is final. Its state does not tell: that is also
-- 'cancelled' when just one job was, and 'failed' when one had failed before.
ALTER TABLE studies ADD COLUMN cancelled INTEGER NOT NULL DEFAULT 0;
UPDATE studies SET cancelled = 1 WHERE state = 'cancelled';

-- The snapshots that one slice took; start counts the replica's earlier ones.
CREATE TABLE snapshots (
    job_id INTEGER NOT NULL REFERENCES jobs ON DELETE CASCADE,
    replica INTEGER NOT NULL,
    start INTEGER NOT NULL,
    count INTEGER NOT NULL,
    record BLOB NOT NULL,
    UNIQUE (job_id, replica, start)
);

-- The precision that a job or a study is to reach. Their stored specs leave it out.
CREATE TABLE targets (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    job_id INTEGER UNIQUE REFERENCES jobs ON DELETE CASCADE,
    study_id INTEGER UNIQUE REFERENCES studies ON DELETE CASCADE,
    name TEXT NOT NULL,
    wanted_error REAL NOT NULL,
    max_cpu_seconds REAL NOT NULL,
    outcome TEXT NOT NULL DEFAULT 'open' CHECK (outcome IN ('open', 'met', 'not_met')),
    last_older_job INTEGER NOT NULL DEFAULT 0, -- the last that measured before it had a target
    other_cpu_seconds REAL NOT NULL DEFAULT 0, -- of planning, and of runs that were thrown away
    rounds INTEGER NOT NULL DEFAULT 0, -- this and the rest are only ever shown
    value REAL,
    error REAL,
    forecast_cpu_seconds REAL,
    decision TEXT NOT NULL DEFAULT ''
);
CREATE INDEX targets_by_outcome ON targets (outcome);

CREATE TABLE study_history (
    study_id INTEGER NOT NULL REFERENCES studies ON DELETE CASCADE,
    time REAL NOT NULL,
    type TEXT NOT NULL,
    sweeps INTEGER NOT NULL, -- measured by then, in all its jobs
    message TEXT
);
CREATE INDEX study_history_by_study ON study_history (study_id);

-- Short replicas share an element of a job array, which runs them in the order of their parts.
ALTER TABLE slurm_tasks ADD COLUMN part INTEGER NOT NULL DEFAULT 0;
