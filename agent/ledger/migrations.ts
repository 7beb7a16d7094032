/**
 * Entry n takes a ledger from format n to n + 1; the format is SQLite's `user_version`.
 * Ledgers outlive releases, so a released entry is never edited: add another.
 */
export const MIGRATIONS: readonly string[] = [
  `
  CREATE TABLE splits (id INTEGER PRIMARY KEY, plan TEXT NOT NULL UNIQUE) STRICT;

  -- Sources and baselines, by SHA-256.
  CREATE TABLE texts (hash TEXT PRIMARY KEY, text TEXT NOT NULL) STRICT;

  CREATE TABLE runs (
    id INTEGER PRIMARY KEY,
    experiment_id TEXT NOT NULL,
    study TEXT NOT NULL,
    splits_id INTEGER NOT NULL REFERENCES splits,
    proposer TEXT NOT NULL,
    started_at TEXT NOT NULL,
    stopped_at TEXT,
    stopped_because TEXT,
    seconds REAL NOT NULL DEFAULT 0,
    -- An entry for the start and one for each resumption.
    setups TEXT NOT NULL
  ) STRICT;

  -- Sent and not answered. One that a kill cut off stays, since it may have been paid for.
  CREATE TABLE requests (
    id INTEGER PRIMARY KEY,
    run_id INTEGER NOT NULL REFERENCES runs,
    tokens INTEGER NOT NULL,
    dollars REAL NOT NULL
  ) STRICT;

  CREATE TABLE trials (
    id INTEGER PRIMARY KEY,
    run_id INTEGER NOT NULL REFERENCES runs,
    study TEXT NOT NULL,
    move TEXT NOT NULL,
    parents TEXT NOT NULL,
    model TEXT,
    tokens INTEGER NOT NULL,
    dollars REAL NOT NULL,
    proposed_at TEXT NOT NULL,
    source_hash TEXT NOT NULL REFERENCES texts,
    memo TEXT,
    -- The rest is NULL until the trial has finished.
    settled_at TEXT,
    outcome TEXT,
    reason TEXT,
    feature TEXT,
    findings TEXT,
    train TEXT,
    score REAL,
    proposed_fingerprint TEXT,
    fingerprint TEXT,
    baseline_hash TEXT REFERENCES texts,
    -- What its validation test spent of the error budget.
    alpha REAL
  ) STRICT;
  CREATE INDEX trials_of_run ON trials (run_id, outcome, tokens, dollars, score);
  CREATE INDEX trials_of_study ON trials (study);
  CREATE INDEX trials_by_score ON trials (study, score);
  CREATE INDEX trials_by_outcome ON trials (outcome, study);
  CREATE INDEX trials_by_fingerprint ON trials (fingerprint);
  CREATE INDEX trials_by_proposed_fingerprint ON trials (proposed_fingerprint);
  CREATE INDEX validation_tests ON trials (run_id, alpha) WHERE alpha IS NOT NULL;

  -- What is long and seldom read.
  CREATE TABLE trial_details (
    trial_id INTEGER PRIMARY KEY REFERENCES trials,
    proposed_hash TEXT NOT NULL REFERENCES texts,
    problem TEXT,
    prompt TEXT,
    reply TEXT,
    evidence TEXT
  ) STRICT;

  CREATE TABLE decisions (
    id INTEGER PRIMARY KEY,
    kind TEXT NOT NULL,
    feature_id TEXT NOT NULL,
    hypothesis TEXT NOT NULL,
    source_hash TEXT NOT NULL,
    trial_id INTEGER REFERENCES trials,
    undoes INTEGER REFERENCES decisions,
    reason TEXT,
    who TEXT NOT NULL,
    decided_at TEXT NOT NULL,
    -- 0 from before its files are touched until after.
    applied INTEGER NOT NULL DEFAULT 0
  ) STRICT;
  CREATE INDEX decisions_of_trial ON decisions (trial_id);
  CREATE INDEX decisions_undone ON decisions (undoes);
  CREATE VIEW standing_decisions AS
    SELECT * FROM decisions d WHERE applied AND kind != 'undo'
    AND NOT EXISTS (SELECT 1 FROM decisions undo WHERE undo.undoes = d.id AND undo.applied);

  CREATE TABLE openings (
    id INTEGER PRIMARY KEY,
    splits_id INTEGER NOT NULL REFERENCES splits,
    opened_at TEXT NOT NULL,
    report TEXT NOT NULL
  ) STRICT;
  `,
  `
  -- Conversations with a model.
  CREATE TABLE episodes (
    id INTEGER PRIMARY KEY,
    run_id INTEGER NOT NULL REFERENCES runs,
    model TEXT NOT NULL,
    move TEXT NOT NULL,
    parents TEXT NOT NULL,
    started_at TEXT NOT NULL,
    -- With the ceiling of any request that has no answer.
    tokens INTEGER NOT NULL DEFAULT 0,
    dollars REAL NOT NULL DEFAULT 0
  ) STRICT;
  CREATE INDEX episodes_of_run ON episodes (run_id);

  CREATE TABLE steps (
    id INTEGER PRIMARY KEY,
    episode_id INTEGER NOT NULL REFERENCES episodes,
    taken_at TEXT NOT NULL,
    message_hash TEXT NOT NULL REFERENCES texts
  ) STRICT;
  CREATE INDEX steps_of_episode ON steps (episode_id);

  ALTER TABLE trials ADD COLUMN proposer TEXT;
  ALTER TABLE trial_details ADD COLUMN abandoned TEXT;
  ALTER TABLE trials ADD COLUMN priority REAL;
  ALTER TABLE trials ADD COLUMN is_final INTEGER NOT NULL DEFAULT 0;
  ALTER TABLE trials ADD COLUMN episode_id INTEGER REFERENCES episodes;
  CREATE INDEX trials_of_episode ON trials (episode_id);

  -- An episode's cost passes to its trials when they are added.
  CREATE VIEW open_episodes AS
    SELECT * FROM episodes WHERE NOT EXISTS (SELECT 1 FROM trials WHERE episode_id = episodes.id);

  -- Modules that were scored on train and are no trials.
  CREATE TABLE evaluations (
    id INTEGER PRIMARY KEY,
    study TEXT NOT NULL,
    episode_id INTEGER REFERENCES episodes,
    feature_id TEXT NOT NULL,
    hypothesis TEXT NOT NULL,
    source_hash TEXT NOT NULL REFERENCES texts,
    score REAL NOT NULL
  ) STRICT;
  CREATE INDEX evaluations_of_study ON evaluations (study, feature_id);

  CREATE TABLE notes (
    id INTEGER PRIMARY KEY,
    study TEXT NOT NULL,
    written_at TEXT NOT NULL,
    text TEXT NOT NULL
  ) STRICT;
  `,
  `
  -- The |t| that it needed on train. NULL if it was not measured, or if that was simply min_train_t.
  ALTER TABLE trials ADD COLUMN train_bar REAL;
  `,
];
