-- name: all
SELECT pool_model, model, pool, revision, params, origin, fit_until, fit_games, seed, rated, skills_current,
       skills_at
FROM _ogive.pool_models ORDER BY pool, model;

-- name: replace
-- The pool model must have been rewound to its start, since it gets a new number.
DELETE FROM _ogive.pool_models WHERE model = $model AND pool = $pool;
INSERT INTO _ogive.pool_models
SELECT coalesce(max(pool_model) + 1, 0), $model, $pool, $revision, $params, $origin, $fit_until,
       $fit_games, $seed, 0, false, NULL
FROM _ogive.pool_models;

-- name: rewind
-- A null model means every model.
DELETE FROM _ogive.history_log WHERE partition_id >= $partition_id AND pool_model IN (
    SELECT pool_model FROM _ogive.pool_models WHERE coalesce(model = $model, true) AND pool = $pool
);
DELETE FROM _ogive.forecast_log WHERE partition_id >= $partition_id AND pool_model IN (
    SELECT pool_model FROM _ogive.pool_models WHERE coalesce(model = $model, true) AND pool = $pool
);
DELETE FROM _ogive.metrics WHERE coalesce(model = $model, true) AND pool = $pool AND partition_id >= $partition_id;
DELETE FROM _ogive.checkpoints WHERE position > $position AND pool_model IN (
    SELECT pool_model FROM _ogive.pool_models WHERE coalesce(model = $model, true) AND pool = $pool
);
DELETE FROM _ogive.format_1_checkpoints WHERE coalesce(model = $model, true) AND pool = $pool;
UPDATE _ogive.pool_models SET rated = least(rated, $position), skills_current = false, skills_at = NULL
WHERE coalesce(model = $model, true) AND pool = $pool;

-- name: mark_skills_stale
UPDATE _ogive.pool_models SET skills_current = false, skills_at = NULL WHERE pool = $pool;

-- name: go_on
UPDATE _ogive.pool_models SET skills_current = false WHERE pool = $pool;

-- name: advance
UPDATE _ogive.pool_models SET rated = greatest(rated, $games) WHERE model = $model AND pool = $pool;

-- name: open_metrics
SELECT partition_id, mode, held_out, sums FROM _ogive.metrics JOIN _ogive.partitions p USING (pool, partition_id)
WHERE model = $model AND pool = $pool AND $position BETWEEN first_position + 1 AND first_position + p.games - 1;

-- name: drop_metrics
DELETE FROM _ogive.metrics WHERE model = $model AND pool = $pool AND partition_id = $partition_id;

-- name: components
SELECT DISTINCT component FROM _ogive.skills SEMI JOIN moved USING (player)
WHERE model = $model AND pool = $pool AND component IS NOT NULL;

-- name: join_components
UPDATE _ogive.skills s SET component = j.root FROM joined j
WHERE s.model = $model AND s.pool = $pool AND s.component = j.component;

-- name: clear_skills
DELETE FROM _ogive.players WHERE pool = $pool AND ($everyone OR alias IN (FROM moved));
DELETE FROM _ogive.skills WHERE model = $model AND pool = $pool AND ($everyone OR player IN (FROM moved));
DELETE FROM _ogive.mode_offsets WHERE model = $model AND pool = $pool AND ($everyone OR player IN (FROM moved));
DELETE FROM _ogive.effects WHERE model = $model AND pool = $pool AND ($everyone OR player IS NULL OR player IN (FROM moved));
UPDATE _ogive.hindsights SET up_to_date = false WHERE pool = $pool AND $model = 'cdn';
DELETE FROM _ogive.covariances WHERE model = $model AND pool = $pool;
DELETE FROM _ogive.pool_terms WHERE model = $model AND pool = $pool;
UPDATE _ogive.pool_models SET skills_current = true, skills_at = rated
WHERE model = $model AND pool = $pool;
