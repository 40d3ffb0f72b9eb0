-- name: last_run
SELECT max(run_id) FROM _ogive.runs;

-- name: content_hashes
SELECT g.time_key, xor(g.content_hash, CASE WHEN g.context_hash % 2 = 1 THEN g.context_hash ELSE 0 END) AS content_hash
FROM _ogive.positions o JOIN _ogive.game_log g ON g.game = o.game
WHERE o.pool = $pool AND g.pool = $pool AND o.position >= $start AND o.position < $stop
ORDER BY o.position;

-- name: leaders
SELECT pool, player FROM leaderboard(top := 1);

-- name: earlier_fits
SELECT training, arg_max(params, evaluation_id)
FROM _ogive.evaluated_models WHERE training IS NOT NULL GROUP BY training;

-- name: runs_between
SELECT command, count(*), sum(corrected)::BIGINT, sum(withdrawn)::BIGINT, sum(rejected)::BIGINT
FROM _ogive.runs WHERE run_id > $after AND run_id <= $up_to GROUP BY command ORDER BY command;

-- name: latest
SELECT max(evaluation_id) FROM _ogive.evaluations;

-- name: add
INSERT INTO _ogive.evaluations
VALUES ($id, $evaluated_at, $version, $seed, $run_id, $prefect_run_id, $fingerprint);

-- name: thin_out
DELETE FROM _ogive.evaluated_partitions WHERE evaluation_id <= $up_to;
DELETE FROM _ogive.calibration WHERE evaluation_id <= $up_to;
DELETE FROM _ogive.loss_curves WHERE evaluation_id <= $up_to;

-- name: head
SELECT evaluation_id, evaluated_at, version, seed, run_id
FROM _ogive.evaluations WHERE evaluation_id = $id;

-- name: pools
SELECT pool, games, fingerprint, edits, cut_off, unscored, leader
FROM _ogive.evaluated_pools WHERE evaluation_id = $id ORDER BY pool;

-- name: models
SELECT pool, model, revision, in_store, training, params, origin, fit_until, fit_games, seed
FROM _ogive.evaluated_models WHERE evaluation_id = $id ORDER BY pool, model;

-- name: model_scores
SELECT * EXCLUDE (evaluation_id) FROM _ogive.comparisons WHERE evaluation_id = $id;

-- name: modes
SELECT g.mode
FROM _ogive.positions o JOIN _ogive.game_log g ON g.game = o.game
WHERE o.pool = $pool AND g.pool = $pool AND o.position >= $start AND o.position < $stop
GROUP BY g.mode ORDER BY count(*) DESC, min(o.position) LIMIT $most;

-- name: limit_memory
-- Left alone, DuckDB would keep in memory every block of the store that it has read.
SET memory_limit = '512MB';

-- name: stored_numbers
SELECT p.game, p.side::BIGINT AS side, avg(x.number) AS number
FROM _ogive.participant_log p LEFT JOIN (
    SELECT x.* FROM _ogive.context_log x
    JOIN _ogive.codes c ON c.kind = 'context' AND c.pool = x.pool AND c.code = x.context WHERE c.name = $name
) x USING (game, alias)
GROUP BY ALL;

-- name: read_numbers
SELECT p.game, p.side::BIGINT AS side, avg(x.number) AS number
FROM _ogive.game_log g JOIN _ogive.participant_log p USING (game)
JOIN _ogive.codes c ON c.kind = 'alias' AND c.pool = p.pool AND c.code = p.alias
LEFT JOIN given x ON x.source = g.source AND x.ordinal = g.ordinal AND x.player = c.name
GROUP BY ALL;

-- name: last_challenges
SELECT model, pool, arg_max(games, challenged_at) FROM _ogive.challenges GROUP BY ALL;

-- name: add_challenge
INSERT INTO _ogive.challenges VALUES (
    $challenged_at, $model, $pool, $games, $fit_until, $trial_games, $incumbent_log_loss,
    $challenger_log_loss, $margin, $adopted
);
