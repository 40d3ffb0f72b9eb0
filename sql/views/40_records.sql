CREATE VIEW runs AS
SELECT run_id, command, started_at, finished_at, version, prefect_run_id, inputs, parameters,
       fit_until, games, added, corrected, withdrawn, rejected, rated, partitions, timings,
       voided, restored
FROM _ogive.runs;
COMMENT ON VIEW runs IS 'One row for each run that changed the store; before the last 10,000, one for all the runs of an hour that read the same sources';
COMMENT ON COLUMN runs.run_id IS 'Counts up from 1';
COMMENT ON COLUMN runs.command IS 'run, fit, void, merge, forget or import-ratings';
COMMENT ON COLUMN runs.started_at IS 'UTC; of the first attempt, if the run was interrupted and resumed';
COMMENT ON COLUMN runs.finished_at IS 'UTC';
COMMENT ON COLUMN runs.version IS 'The version of Ogive';
COMMENT ON COLUMN runs.prefect_run_id IS 'The Prefect flow run, if there was one';
COMMENT ON COLUMN runs.inputs IS 'JSON: the SHA-256 fingerprint of each source that was read';
COMMENT ON COLUMN runs.parameters IS 'JSON: the parameters in force, by pool and model';
COMMENT ON COLUMN runs.fit_until IS 'The latest cut-off of any fit in force; null if none, or undated';
COMMENT ON COLUMN runs.games IS 'Games that counted after the run';
COMMENT ON COLUMN runs.added IS 'New games';
COMMENT ON COLUMN runs.corrected IS 'Games replaced by another version';
COMMENT ON COLUMN runs.withdrawn IS 'Games that were edited out of their file, or forgotten with it';
COMMENT ON COLUMN runs.voided IS 'Games that were struck out, or set aside by a merge';
COMMENT ON COLUMN runs.restored IS 'Games that count again, since such an edit was undone';
COMMENT ON COLUMN runs.rejected IS 'Records set aside in the sources that were read, other than fixtures';
COMMENT ON COLUMN runs.rated IS 'Games rated, replays included';
COMMENT ON COLUMN runs.partitions IS 'Partitions rated, replays included';
COMMENT ON COLUMN runs.timings IS 'JSON: seconds spent in each stage';

CREATE VIEW _ogive.set_aside AS
SELECT s.name AS source, r.line, r.reason, r.raw, r.is_fault
FROM (
    SELECT source, line, reason, raw, coalesce(standing = 'overdue', true) AS is_fault FROM _ogive.rejects
    UNION ALL
    SELECT g.source, g.line, 'a merge of two names puts one player in this game twice', g.game_id, true
    FROM _ogive.excluded x JOIN _ogive.game_log g ON g.game = x.game
    WHERE x.reason = 'clash'
) r
JOIN _ogive.sources s ON s.source = r.source;

-- What a person may have to mend, which a fixture is not.
CREATE VIEW _ogive.faults AS SELECT source, line, reason, raw FROM _ogive.set_aside WHERE is_fault;

CREATE VIEW rejects AS SELECT source, line, reason, raw FROM _ogive.set_aside;
COMMENT ON VIEW rejects IS 'Records that could not be rated when their source was last read, with those of fixtures';
COMMENT ON COLUMN rejects.source IS 'The file or URL';
COMMENT ON COLUMN rejects.line IS 'Where the record is; null if the whole source could not be read';
COMMENT ON COLUMN rejects.reason IS 'Why it cannot be rated';
COMMENT ON COLUMN rejects.raw IS 'The record as written';

CREATE VIEW sources AS
SELECT name AS source, fingerprint, description, games, kept,
       (SELECT count(*) FROM _ogive.rejects r WHERE r.source = s.source AND coalesce(r.standing = 'overdue', true))
           AS rejects
FROM _ogive.sources s;
COMMENT ON VIEW sources IS 'Every source that has been read; a file that was overwritten has a row for each batch';
COMMENT ON COLUMN sources.source IS 'The file or URL';
COMMENT ON COLUMN sources.fingerprint IS 'SHA-256 of its bytes when it was last read';
COMMENT ON COLUMN sources.description IS 'How it was read; null if it could not be';
COMMENT ON COLUMN sources.games IS 'Games that it held when it was last read';
COMMENT ON COLUMN sources.kept IS 'Games that have left it, and were kept';
COMMENT ON COLUMN sources.rejects IS 'Its records that were set aside, other than fixtures';

CREATE VIEW models AS
SELECT t.model, p.name AS pool, t.params AS parameters, t.origin,
       CASE WHEN t.fit_until < (1::BIGINT << 62) THEN make_timestamp(t.fit_until) END AS fit_until,
       t.fit_games, t.seed
FROM _ogive.pool_models t
JOIN _ogive.pools p ON p.pool = t.pool;
COMMENT ON VIEW models IS 'The models that rate each pool, with their parameters';
COMMENT ON COLUMN models.model IS 'The rating model';
COMMENT ON COLUMN models.pool IS 'The league';
COMMENT ON COLUMN models.parameters IS 'JSON: each parameter''s value';
COMMENT ON COLUMN models.origin IS 'fitted, default or file';
COMMENT ON COLUMN models.fit_until IS 'The cut-off: the fit saw only games before this time';
COMMENT ON COLUMN models.fit_games IS 'How many games lay before the cut-off at the fit';
COMMENT ON COLUMN models.seed IS 'The seed of the fit';

CREATE VIEW voids AS
SELECT v.game_id, p.name AS pool, min(v.voided_at) AS voided_at
FROM _ogive.voids v
JOIN _ogive.pools p ON p.pool = v.pool
GROUP BY v.game_id, p.name;
COMMENT ON VIEW voids IS 'Games that have been struck out';
COMMENT ON COLUMN voids.game_id IS 'The game';
COMMENT ON COLUMN voids.pool IS 'The league';
COMMENT ON COLUMN voids.voided_at IS 'When it was struck out, UTC';

CREATE VIEW merges AS
SELECT m.old AS old_name, m.new AS new_name, p.name AS pool, m.merged_at
FROM _ogive.merges m
JOIN _ogive.pools p ON p.pool = m.pool;
COMMENT ON VIEW merges IS 'Names that have been joined';
COMMENT ON COLUMN merges.old_name IS 'The name that was given up';
COMMENT ON COLUMN merges.new_name IS 'The name that its games go to';
COMMENT ON COLUMN merges.pool IS 'The league';
COMMENT ON COLUMN merges.merged_at IS 'When they were joined, UTC';
