-- name: any_voids
SELECT count(*) > 0 FROM _ogive.voids;

-- name: find_game
-- The number in a made-up id shifts as games of the same instant come and go; the rest does not.
WITH found AS (
    SELECT c.pool, c.game, c.game_id, c.game_id = $game_id AS exact
    FROM _ogive.games c JOIN _ogive.positions o USING (game)
    WHERE ($pool IS NULL OR c.pool = $pool) AND (
        c.game_id = $game_id OR starts_with(o.made_up_id, $prefix) AND ends_with(o.made_up_id, $suffix)
    )
)
SELECT pool, game, exact FROM found QUALIFY exact = max(exact) OVER ();

-- name: find_void
SELECT DISTINCT pool FROM _ogive.voids WHERE game_id = $game_id AND ($pool IS NULL OR pool = $pool);

-- name: void
INSERT INTO _ogive.voids
SELECT pool, $game_id,
       CASE WHEN game_id IS NULL THEN anchor(time_key) END,
       CASE WHEN game_id IS NULL THEN content_hash END,
       CASE WHEN game_id IS NULL THEN (
           SELECT count(*) FROM _ogive.game_log e
           WHERE e.source = g.source AND anchor(e.time_key) = anchor(g.time_key)
             AND e.content_hash = g.content_hash AND e.ordinal <= g.ordinal
       ) END,
       $now
FROM _ogive.game_log g WHERE game = $game;

-- name: unvoid
DELETE FROM _ogive.voids WHERE game_id = $game_id AND pool = $pool;

-- name: merges
SELECT pool, old, new FROM _ogive.merges ORDER BY merged_at;

-- name: merge
INSERT INTO _ogive.merges VALUES ($pool, $old, $new, $now);

-- name: unmerge
DELETE FROM _ogive.merges WHERE pool = $pool AND old = $old;

-- name: shared_game
SELECT c.game_id FROM _ogive.participant_log s JOIN _ogive.games c USING (game)
WHERE s.pool = $pool AND list_contains($aliases, s.alias)
GROUP BY game, c.game_id HAVING count(*) > 1 ORDER BY c.game_id LIMIT 1;

-- name: replan_aliases
UPDATE _ogive.pools SET replan_from = least(replan_from, (
    SELECT min(time_key) FROM _ogive.participant_log
    WHERE pool = $pool AND (list_contains($aliases, alias) OR $whole)
)) WHERE pool = $pool;

-- name: starting_skills
SELECT player, mean, sd FROM _ogive.starting_skills WHERE pool = $pool ORDER BY ALL;

-- name: clear_starting_skills
DELETE FROM _ogive.starting_skills WHERE pool = $pool;
