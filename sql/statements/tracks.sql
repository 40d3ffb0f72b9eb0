-- name: all
SELECT track, model, pool, revision, params, origin, fit_until, fit_games, seed, rated, settled
FROM _ogive.tracks ORDER BY pool, model;

-- name: replace
-- The track must have been rewound to its start, since it gets a new number.
DELETE FROM _ogive.tracks WHERE model = $model AND pool = $pool;
INSERT INTO _ogive.tracks
SELECT coalesce(max(track) + 1, 0), $model, $pool, $revision, $params, $origin, $fit_until,
       $fit_games, $seed, 0, false, NULL, NULL, NULL
FROM _ogive.tracks;

-- name: rewind
-- A null model means every model.
DELETE FROM _ogive.history_log WHERE part >= $part AND track IN (
    SELECT track FROM _ogive.tracks WHERE coalesce(model = $model, true) AND pool = $pool
);
DELETE FROM _ogive.forecast_log WHERE part >= $part AND track IN (
    SELECT track FROM _ogive.tracks WHERE coalesce(model = $model, true) AND pool = $pool
);
DELETE FROM _ogive.metrics WHERE coalesce(model = $model, true) AND pool = $pool AND part >= $part;
DELETE FROM _ogive.snapshots WHERE coalesce(model = $model, true) AND pool = $pool AND part > $part;
UPDATE _ogive.tracks SET rated = least(rated, $part), settled = false
WHERE coalesce(model = $model, true) AND pool = $pool;

-- name: unsettle
UPDATE _ogive.tracks SET settled = false WHERE pool = $pool;

-- name: advance
UPDATE _ogive.tracks SET rated = $part WHERE model = $model AND pool = $pool;

-- name: movers
SELECT n.name, old.mean, new.mean
FROM _ogive.skills old
JOIN new_skills new USING (player)
JOIN _ogive.players n ON n.pool = old.pool AND n.spelling = old.player
WHERE old.model = $model AND old.pool = $pool AND abs(new.mean - old.mean) >= 0.0005
ORDER BY abs(new.mean - old.mean) DESC, n.name LIMIT 5;

-- name: settle
DELETE FROM _ogive.skills WHERE model = $model AND pool = $pool;
DELETE FROM _ogive.mode_offsets WHERE model = $model AND pool = $pool;
UPDATE _ogive.tracks SET settled = true, drift_per_day = $per_day, drift_cap = $cap, grid = $grid
WHERE model = $model AND pool = $pool;

-- name: clear_players
DELETE FROM _ogive.players WHERE pool = $pool;
