"""The file's tables. `MIGRATIONS[n]` takes a file from format n to format n + 1.

A released step is never edited: add another, and a sample file in tests/project/formats.
"""

APPLICATION_ID = 0x50524F43  # "PROC"

MIGRATIONS = (
    """
    -- The truth: every state that each record has had. Rows are only ever added.
    CREATE TABLE revisions (
        record INTEGER NOT NULL,
        revision INTEGER NOT NULL,
        kind TEXT NOT NULL CHECK (kind IN ('settings', 'specification', 'curve', 'test')),
        name TEXT NOT NULL,
        action TEXT NOT NULL,
        who TEXT NOT NULL,
        at TEXT NOT NULL,
        fingerprint TEXT,
        data TEXT NOT NULL,
        UNIQUE (record, revision)
    );
    CREATE INDEX revisions_imported ON revisions (fingerprint) WHERE fingerprint IS NOT NULL;
    CREATE INDEX revisions_deleted ON revisions (action) WHERE action = 'deleted';

    -- The rest is derived from the revisions, so that pages are quick.
    CREATE TABLE curves (
        record INTEGER PRIMARY KEY,
        revision INTEGER NOT NULL,
        name TEXT NOT NULL,
        name_key TEXT NOT NULL UNIQUE,
        status TEXT NOT NULL,
        mdd REAL,
        omc REAL,
        effort TEXT,
        method TEXT NOT NULL,
        description TEXT NOT NULL,
        search TEXT NOT NULL
    );
    CREATE TABLE tests (
        record INTEGER PRIMARY KEY,
        revision INTEGER NOT NULL,
        name TEXT NOT NULL,
        name_key TEXT NOT NULL UNIQUE,
        day TEXT NOT NULL,
        zone TEXT NOT NULL,
        own_lot TEXT NOT NULL,
        lot TEXT NOT NULL,
        curve INTEGER,
        curve_key TEXT NOT NULL,
        verdict TEXT NOT NULL,
        compaction REAL,
        retest_key TEXT NOT NULL,
        superseded INTEGER NOT NULL DEFAULT 0,
        closed_by TEXT,
        link_fault TEXT,
        gauge TEXT NOT NULL,
        counts TEXT,
        plan TEXT,
        x REAL,
        y REAL,
        search TEXT NOT NULL
    );
    CREATE INDEX tests_by_day ON tests (day, verdict, compaction);
    CREATE INDEX tests_by_zone ON tests (zone, verdict, retest_key);
    CREATE INDEX tests_by_lot ON tests (lot, zone, superseded, compaction);
    CREATE INDEX tests_by_curve ON tests (curve);
    CREATE INDEX tests_retests ON tests (retest_key) WHERE retest_key != '';
    CREATE INDEX tests_open ON tests (day) WHERE verdict != 'pass' AND closed_by IS NULL;
    CREATE INDEX tests_counted ON tests (gauge, day, counts) WHERE counts IS NOT NULL;
    CREATE TABLE pending (
        record INTEGER PRIMARY KEY,
        flips INTEGER NOT NULL,
        before TEXT NOT NULL,
        after TEXT NOT NULL
    );
    CREATE INDEX pending_flips ON pending (flips);
    """,
    """
    -- Retests are linked on evidence. These are derived too, and are filled when the step is done.
    ALTER TABLE tests ADD COLUMN number_key TEXT NOT NULL DEFAULT '';
    ALTER TABLE tests ADD COLUMN spot TEXT NOT NULL DEFAULT '';
    ALTER TABLE tests ADD COLUMN retest_of TEXT NOT NULL DEFAULT '';
    ALTER TABLE tests ADD COLUMN original INTEGER;
    ALTER TABLE tests ADD COLUMN read_by_format_1 INTEGER NOT NULL DEFAULT 0;
    CREATE INDEX tests_of_format_1 ON tests (record) WHERE read_by_format_1;
    DROP INDEX tests_retests;
    CREATE INDEX tests_by_number ON tests (number_key, day);
    CREATE INDEX tests_by_spot ON tests (spot) WHERE verdict != 'pass';
    CREATE TABLE claims (
        key TEXT NOT NULL,
        record INTEGER NOT NULL,
        PRIMARY KEY (key, record)
    ) WITHOUT ROWID;
    CREATE INDEX claims_by_record ON claims (record);

    -- Revisions gain a reason, and further kinds: diaries, decisions, reports, drawings, marks
    -- and samples.
    CREATE TABLE new_revisions (
        record INTEGER NOT NULL,
        revision INTEGER NOT NULL,
        kind TEXT NOT NULL,
        name TEXT NOT NULL,
        action TEXT NOT NULL,
        who TEXT NOT NULL,
        at TEXT NOT NULL,
        fingerprint TEXT,
        data TEXT NOT NULL,
        reason TEXT NOT NULL DEFAULT '',
        UNIQUE (record, revision)
    );
    INSERT INTO new_revisions SELECT *, '' FROM revisions ORDER BY rowid;
    DROP TABLE revisions;
    ALTER TABLE new_revisions RENAME TO revisions;
    CREATE INDEX revisions_imported ON revisions (fingerprint) WHERE fingerprint IS NOT NULL;
    CREATE INDEX revisions_deleted ON revisions (action) WHERE action = 'deleted';
    -- This is truth too: each report's bytes and what it states, drawings and photos.
    CREATE TABLE documents (sha256 TEXT PRIMARY KEY, data BLOB NOT NULL);

    ALTER TABLE tests ADD COLUMN closed_day TEXT;
    ALTER TABLE tests ADD COLUMN follows INTEGER;
    ALTER TABLE tests ADD COLUMN decided TEXT NOT NULL DEFAULT '';
    ALTER TABLE tests ADD COLUMN doubted INTEGER NOT NULL DEFAULT 0;
    ALTER TABLE tests ADD COLUMN by_gauge INTEGER NOT NULL DEFAULT 0;
    ALTER TABLE tests ADD COLUMN station REAL;
    ALTER TABLE tests ADD COLUMN lift INTEGER;
    CREATE INDEX tests_by_lift ON tests (lift, verdict) WHERE lift IS NOT NULL;
    CREATE TABLE drawings (record INTEGER PRIMARY KEY, deleted INTEGER NOT NULL);
    CREATE TABLE marks (test INTEGER PRIMARY KEY, record INTEGER NOT NULL, placed TEXT);
    DROP INDEX tests_open;
    CREATE INDEX tests_open ON tests (day, closed_day, decided, follows) WHERE verdict != 'pass';
    CREATE INDEX tests_following ON tests (follows) WHERE follows IS NOT NULL;
    CREATE INDEX tests_for_review ON tests (day, verdict, closed_day, decided, doubted, by_gauge);
    CREATE TABLE days (record INTEGER PRIMARY KEY, day TEXT NOT NULL UNIQUE, counts TEXT);
    CREATE TABLE decisions (
        about INTEGER NOT NULL,
        result TEXT NOT NULL,
        record INTEGER NOT NULL,
        PRIMARY KEY (about, record)
    );
    CREATE TABLE reports (
        record INTEGER NOT NULL,
        issue INTEGER NOT NULL,
        revision INTEGER NOT NULL,
        number TEXT NOT NULL,
        kind TEXT NOT NULL,
        subject TEXT NOT NULL,
        status TEXT NOT NULL,
        sha256 TEXT NOT NULL,
        PRIMARY KEY (record, issue)
    );
    CREATE INDEX reports_by_subject ON reports (kind, subject);
    CREATE TABLE samples (
        record INTEGER PRIMARY KEY,
        revision INTEGER NOT NULL,
        name TEXT NOT NULL,
        name_key TEXT NOT NULL UNIQUE,
        status TEXT NOT NULL,
        description TEXT NOT NULL,
        from_ags INTEGER NOT NULL,
        effort TEXT,
        mdd REAL
    );
    ALTER TABLE curves ADD COLUMN sample_keys TEXT NOT NULL DEFAULT '';
    -- All that a field test can be judged by. A sample has an effort if it sets a target.
    CREATE VIEW peaks AS
        SELECT record, revision, name, name_key, status, mdd, omc, effort, description FROM curves
        UNION ALL
        SELECT record, revision, name || substr(' target', 1, 7 * taken),
            name_key || substr('target', 1, 6 * taken), status, mdd, NULL, effort, description
        FROM (SELECT *, name_key IN (SELECT name_key FROM curves) AS taken FROM samples)
        WHERE effort IS NOT NULL;
    -- Tests that a wide change has yet to be tried on. `cause` is the rowid of that revision.
    CREATE TABLE stale (record INTEGER PRIMARY KEY, cause INTEGER NOT NULL);
    """,
)
FORMAT = len(MIGRATIONS)


RECOUNTED = "CREATE TEMP TABLE IF NOT EXISTS recounted (day TEXT)"
"""Within one change, the days whose standard counts have come to be judged otherwise."""
