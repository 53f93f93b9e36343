-- Whether the budget cut the target's last plan short. Release 1.1 said so only in words.
ALTER TABLE targets ADD COLUMN is_cut INTEGER NOT NULL DEFAULT 0;
UPDATE targets SET is_cut = 1 WHERE outcome = 'not_met' AND decision LIKE '%the budget has run out%';

-- The CPU time of its slowest round of planning.
ALTER TABLE targets ADD COLUMN planning_cpu_seconds REAL NOT NULL DEFAULT 0;

-- Whether its spec came from work that had spent this same budget, so that it is to add nothing.
ALTER TABLE targets ADD COLUMN is_repeat INTEGER NOT NULL DEFAULT 0;

-- Whether it may add sizes to its study, and up to which; 0 for no limit.
ALTER TABLE targets ADD COLUMN adds_sizes INTEGER NOT NULL DEFAULT 0;
ALTER TABLE targets ADD COLUMN max_size INTEGER NOT NULL DEFAULT 0;

-- The most replicas that any of its jobs had when it was set. It has added those beyond.
ALTER TABLE targets ADD COLUMN first_replicas INTEGER NOT NULL DEFAULT 1;
UPDATE targets SET first_replicas =
    (SELECT coalesce(max(replicas), 1) FROM jobs WHERE jobs.id = job_id OR jobs.study_id = targets.study_id);

-- Each time that the daemon died of a fault of its own, and in which piece of work.
CREATE TABLE crashes (
    job_id INTEGER REFERENCES jobs ON DELETE CASCADE,
    study_id INTEGER REFERENCES studies ON DELETE CASCADE,
    work TEXT NOT NULL,
    place TEXT NOT NULL, -- how far that work had come, which tells one piece of it from the next
    release TEXT NOT NULL,
    run INTEGER NOT NULL, -- a random number of the process that died
    signal INTEGER NOT NULL
);
CREATE INDEX crashes_by_job ON crashes (job_id);
CREATE INDEX crashes_by_study ON crashes (study_id);
