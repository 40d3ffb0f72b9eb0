-- name: all
SELECT pool_model, model, pool, revision, params, origin, fit_until, fit_games, seed, rated, skills_current
FROM _ogive.pool_models ORDER BY pool, model;

-- name: replace
-- The pool model must have been rewound to its start, since it gets a new number.
DELETE FROM _ogive.pool_models WHERE model = $model AND pool = $pool;
INSERT INTO _ogive.pool_models
SELECT coalesce(max(pool_model) + 1, 0), $model, $pool, $revision, $params, $origin, $fit_until,
       $fit_games, $seed, 0, false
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
DELETE FROM _ogive.checkpoints WHERE coalesce(model = $model, true) AND pool = $pool AND partition_id > $partition_id;
UPDATE _ogive.pool_models SET rated = least(rated, $partition_id), skills_current = false
WHERE coalesce(model = $model, true) AND pool = $pool;

-- name: mark_skills_stale
UPDATE _ogive.pool_models SET skills_current = false WHERE pool = $pool;

-- name: advance
UPDATE _ogive.pool_models SET rated = $partition_id WHERE model = $model AND pool = $pool;

-- name: movers
SELECT n.name, old.mean, new.mean
FROM _ogive.skills old
JOIN new_skills new USING (player)
JOIN _ogive.players n ON n.pool = old.pool AND n.alias = old.player
WHERE old.model = $model AND old.pool = $pool AND abs(new.mean - old.mean) >= 0.0005
ORDER BY abs(new.mean - old.mean) DESC, n.name LIMIT 5;

-- name: clear_skills
DELETE FROM _ogive.skills WHERE model = $model AND pool = $pool;
DELETE FROM _ogive.mode_offsets WHERE model = $model AND pool = $pool;
DELETE FROM _ogive.covariances WHERE model = $model AND pool = $pool;
DELETE FROM _ogive.pool_terms WHERE model = $model AND pool = $pool;
UPDATE _ogive.pool_models SET skills_current = true
WHERE model = $model AND pool = $pool;

-- name: clear_players
DELETE FROM _ogive.players WHERE pool = $pool;
