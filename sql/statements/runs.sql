-- name: open
-- The run that finishes an interrupted one's work adds to its row.
UPDATE _ogive.runs SET finished_at = NULL
WHERE $resumed AND run_id = (SELECT max(run_id) FROM _ogive.runs);

INSERT INTO _ogive.runs (run_id, command, started_at, inputs, added, corrected, withdrawn, rejected)
SELECT coalesce(max(run_id), 0) + 1, $command, $now, '{}', 0, 0, 0, 0 FROM _ogive.runs
HAVING count(*) = count(finished_at);

UPDATE _ogive.runs SET
    inputs = json_merge_patch(inputs, $inputs), added = added + $added,
    corrected = corrected + $corrected, withdrawn = withdrawn + $withdrawn,
    rejected = rejected + $rejected, voided = voided + $voided, restored = restored + $restored
WHERE finished_at IS NULL;

-- name: close
UPDATE _ogive.runs SET
    finished_at = $now, version = $version, prefect_run_id = $prefect_run_id,
    parameters = $parameters, fit_until = (SELECT max(fit_until) FROM models),
    games = $games, rated = $rated, partitions = $partitions, timings = $timings
WHERE finished_at IS NULL;

-- name: last
SELECT run_id, added, corrected, withdrawn, voided, restored, rejected FROM _ogive.runs ORDER BY run_id DESC LIMIT 1;

-- name: games
SELECT coalesce(sum(games), 0)::BIGINT FROM _ogive.partitions;
