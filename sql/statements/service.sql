-- What the live service needs to know of a publication.

-- name: runs_since
-- `plain` runs only added posted games after all the others, as a Rater in memory does.
SELECT run_id, finished_at, coalesce(
    command = 'run' AND json_keys(inputs) = [$inbox] AND rated = added
        AND corrected + withdrawn + voided + restored = 0,
    false
) AS plain
FROM _ogive.runs WHERE run_id >= $run_id ORDER BY run_id;

-- name: cursor
SELECT cursor FROM _ogive.sources WHERE name = $inbox ORDER BY turn DESC LIMIT 1;

-- name: pools
SELECT m.model, m.pool, m.pool_name, coalesce(e.games, 0)::BIGINT AS games,
       (SELECT count(*) FROM _ogive.skills s WHERE s.model = m.model AND s.pool = m.pool) AS players,
       EXISTS (FROM _ogive.covariances c WHERE c.model = m.model AND c.pool = m.pool) AS joint,
       m.params
FROM _ogive.named_pool_models m JOIN _ogive.extents e ON e.pool = m.pool
WHERE m.is_main ORDER BY games DESC, m.pool_name;

-- name: id_hashes
SELECT md5_number_lower(game_id) AS hash FROM _ogive.game_log WHERE pool = $pool AND game_id IS NOT NULL
UNION ALL
SELECT md5_number_lower(made_up_id) FROM _ogive.positions WHERE pool = $pool AND made_up_id IS NOT NULL;

-- name: void_ids
SELECT game_id FROM _ogive.voids WHERE pool = $pool;

-- name: last_game
SELECT time_key, game_id FROM _ogive.games WHERE pool = $pool AND position = $position;

-- name: pools_with_id
SELECT pool_name FROM _ogive.games WHERE game_id = $game_id
UNION
SELECT p.name FROM _ogive.voids v JOIN _ogive.pools p ON p.pool = v.pool WHERE v.game_id = $game_id;

-- name: has_own_id
SELECT count(*) > 0 FROM _ogive.game_log WHERE pool = $pool AND game_id = $game_id;
