-- name: pools
SELECT pool, name, replan_from, rerate FROM _ogive.pools ORDER BY name;

-- name: replan_from
-- A null pool means every pool. With `rerate`, games must be rated again though they keep their order.
UPDATE _ogive.pools SET replan_from = least(replan_from, $time_key), rerate = rerate OR $rerate
WHERE coalesce(pool = $pool, true);

-- name: of_pool
SELECT partition_id, label, first_time_key, last_time_key, first_position, games
FROM _ogive.partitions WHERE pool = $pool ORDER BY partition_id;

-- name: time_keys
SELECT time_key FROM _ogive.game_log
WHERE pool = $pool AND time_key BETWEEN $first AND $last
  AND game NOT IN (SELECT game FROM _ogive.excluded);

-- name: participants_per_game
SELECT coalesce(avg(participants), 2) FROM _ogive.game_log WHERE pool = $pool;

-- name: replace_from
DELETE FROM _ogive.partitions WHERE pool = $pool AND partition_id >= $partition_id;
UPDATE _ogive.pools SET replan_from = NULL, rerate = false WHERE pool = $pool;

-- name: drop_positions
DELETE FROM _ogive.positions WHERE pool = $pool AND position >= $position;
UPDATE _ogive.pools SET ordered = least(ordered, $position) WHERE pool = $pool;

-- name: order_from
SELECT game FROM _ogive.positions WHERE pool = $pool AND position >= $position ORDER BY position;

-- name: ordered_so_far
SELECT ordered FROM _ogive.pools WHERE pool = $pool;

-- name: ordered
UPDATE _ogive.pools SET ordered = $games WHERE pool = $pool;

-- name: games
SELECT game, time_key, game_id, source, ordinal, content_hash, mode, variant, lower_is_better, participants
FROM _ogive.game_log
WHERE pool = $pool AND time_key BETWEEN $first AND $last
  AND game NOT IN (SELECT game FROM _ogive.excluded);

-- name: participants
SELECT game, participant, side, alias, rank, coalesce(team_score, 'NaN'::DOUBLE) AS team_score, home,
       coalesce(score, 'NaN'::DOUBLE) AS score, weight, dnf
FROM _ogive.participant_log
WHERE pool = $pool AND time_key BETWEEN $first AND $last;

-- name: context
SELECT game, alias, context, label, coalesce(number, 'NaN'::DOUBLE) AS number FROM _ogive.context_log
WHERE pool = $pool AND time_key BETWEEN $first AND $last;

-- name: labels
SELECT coalesce(max(code), 0) + 1 FROM _ogive.codes WHERE kind = 'label' AND pool = $pool;

-- name: names
SELECT code, name FROM _ogive.codes WHERE kind = $kind AND pool = $pool ORDER BY code;

-- name: names_since
SELECT name FROM _ogive.codes WHERE kind = 'alias' AND pool = $pool AND code IN (
    SELECT alias FROM _ogive.participant_log WHERE pool = $pool AND time_key >= $first
);

-- name: names_with_keys
SELECT code, name FROM _ogive.codes WHERE kind = 'alias' AND pool = $pool AND (
    key = '' OR coalesce(key, name) IN (SELECT key FROM wanted)
) ORDER BY code;

-- name: by_content
SELECT o.position FROM _ogive.positions o JOIN _ogive.game_log g ON g.game = o.game
WHERE o.pool = $pool
-- A game that was played many times with one result has its copies spread over the whole order.
ORDER BY (
    row_number() OVER (PARTITION BY g.content_hash ORDER BY g.context_hash, o.position) - 1
    + g.content_hash / 2e0 ** 64
) / count(*) OVER (PARTITION BY g.content_hash), g.content_hash, g.context_hash;
