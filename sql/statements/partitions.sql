-- name: pools
SELECT pool, name, replan_from, ordered FROM _ogive.pools ORDER BY name;

-- name: replan_from
-- A null pool means every pool.
UPDATE _ogive.pools SET replan_from = least(replan_from, $moment) WHERE coalesce(pool = $pool, true);

-- name: of_pool
SELECT part, label, first_moment, last_moment, first_position, games
FROM _ogive.partitions WHERE pool = $pool ORDER BY part;

-- name: moments
SELECT moment FROM _ogive.game_log
WHERE pool = $pool AND moment BETWEEN $first AND $last
  AND game NOT IN (SELECT game FROM _ogive.excluded);

-- name: seats_per_game
SELECT coalesce(avg(seats), 2) FROM _ogive.game_log WHERE pool = $pool;

-- name: truncate
DELETE FROM _ogive.partitions WHERE pool = $pool AND part >= $part;
DELETE FROM _ogive.positions WHERE pool = $pool AND part >= $part;
UPDATE _ogive.pools SET replan_from = NULL, ordered = least(ordered, $part) WHERE pool = $pool;

-- name: ordered_so_far
SELECT ordered FROM _ogive.pools WHERE pool = $pool;

-- name: ordered
UPDATE _ogive.pools SET ordered = $part WHERE pool = $pool;

-- name: games
SELECT game, moment, game_id, source, ordinal, digest, mode, variant, lower_is_better, seats
FROM _ogive.game_log
WHERE pool = $pool AND moment BETWEEN $first AND $last
  AND game NOT IN (SELECT game FROM _ogive.excluded);

-- name: seats
SELECT game, seat, side, spelling, rank, coalesce(team_score, 'NaN'::DOUBLE) AS team_score, home,
       coalesce(score, 'NaN'::DOUBLE) AS score, weight, dnf
FROM _ogive.seat_log
WHERE pool = $pool AND moment BETWEEN $first AND $last;

-- name: names
SELECT name FROM _ogive.codes WHERE kind = $kind AND pool = $pool ORDER BY code;
