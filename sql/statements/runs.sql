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

-- name: fold
-- A live writer makes a run of every batch. Before the last 10,000, the runs of one hour that read
-- the same sources become one row, which has the sums of their counts.
UPDATE _ogive.runs r SET
    started_at = f.started_at, added = f.added, corrected = f.corrected, withdrawn = f.withdrawn,
    rejected = f.rejected, rated = f.rated, partitions = f.partitions, voided = f.voided,
    restored = f.restored
FROM (
    SELECT max(run_id) AS run_id, min(started_at) AS started_at,
           sum(COLUMNS(['added', 'corrected', 'withdrawn', 'rejected', 'rated', 'partitions', 'voided', 'restored']))
    FROM _ogive.runs WHERE command = 'run' AND run_id <= $up_to
    GROUP BY date_trunc('hour', finished_at), json_keys(inputs) HAVING count(*) > 1
) f WHERE f.run_id = r.run_id;
DELETE FROM _ogive.runs WHERE command = 'run' AND run_id <= $up_to AND run_id NOT IN (
    SELECT max(run_id) FROM _ogive.runs WHERE command = 'run' AND run_id <= $up_to
    GROUP BY date_trunc('hour', finished_at), json_keys(inputs)
);

-- name: last
SELECT run_id, added, corrected, withdrawn, voided, restored, rejected FROM _ogive.runs ORDER BY run_id DESC LIMIT 1;

-- name: games
SELECT coalesce(sum(games), 0)::BIGINT FROM _ogive.partitions;
