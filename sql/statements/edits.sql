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
SELECT pool, chosen.game_id,
       CASE WHEN g.game_id IS NULL THEN anchor(time_key) END,
       CASE WHEN g.game_id IS NULL THEN content_hash END,
       CASE WHEN g.game_id IS NULL THEN (
           SELECT count(*) FROM _ogive.game_log e
           WHERE e.source = g.source AND anchor(e.time_key) = anchor(g.time_key)
             AND e.content_hash = g.content_hash AND e.ordinal <= g.ordinal
       ) END,
       $now, mark, $player
FROM _ogive.game_log g JOIN chosen USING (game);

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

-- name: first_played
SELECT min(time_key) FROM _ogive.participant_log
WHERE pool = $pool AND (list_contains($aliases, alias) OR $whole);

-- name: starting_skills
SELECT player, mean, sd, in_noise_units FROM _ogive.starting_skills WHERE pool = $pool ORDER BY ALL;

-- name: clear_starting_skills
DELETE FROM _ogive.starting_skills WHERE pool = $pool;

-- name: games_of_aliases
-- A game that is void already has no position, and goes by the id under which it was struck out.
SELECT g.game, min(coalesce(g.game_id, o.made_up_id, v.game_id)) AS game_id FROM _ogive.game_log g
SEMI JOIN (FROM _ogive.participant_log WHERE pool = $pool AND list_contains($aliases, alias)) USING (game)
ANTI JOIN (FROM _ogive.excluded WHERE reason != 'void') USING (game)
LEFT JOIN _ogive.positions o USING (game)
LEFT JOIN _ogive.voids v ON v.anchor = anchor(g.time_key) AND v.content_hash = g.content_hash
GROUP BY g.game;

-- name: unvoid_player
DELETE FROM _ogive.voids WHERE pool = $pool AND list_contains($names, player);

-- name: ratings
-- The leaderboard's points, without its pass over the history.
SELECT model, m.pool_name AS pool, n.name AS player, conservative_rating(aged_mean, sqrt(aged_variance)) AS rating
FROM _ogive.aged(NULL) s JOIN _ogive.named_pool_models m USING (model, pool)
JOIN _ogive.players n ON n.pool = s.pool AND n.alias = s.player WHERE m.is_main;

-- name: describe
SELECT game_id, played_at, left(string_agg(
    name || coalesce(printf(' %.10g', coalesce(score, team_score)), ''), ', ' ORDER BY rank, name
), 120)
FROM _ogive.games SEMI JOIN chosen USING (game) JOIN _ogive.participants USING (game)
GROUP BY game, game_id, played_at, position ORDER BY position;

-- name: empty_pools
-- Those that hold nothing of the user's, as after a misspelt --pool. The last keeps its models.
SELECT pool FROM _ogive.pools
WHERE pool NOT IN (SELECT pool FROM _ogive.partitions) AND EXISTS (FROM _ogive.partitions)
  AND pool NOT IN (SELECT pool FROM _ogive.starting_skills UNION SELECT pool FROM _ogive.merges
                   UNION SELECT pool FROM _ogive.voids UNION SELECT pool FROM _ogive.previous_games);

-- name: context_columns
SELECT DISTINCT name FROM _ogive.codes WHERE kind = 'context' ORDER BY name;

-- name: forget_context
UPDATE _ogive.pools SET replan_from = $time_key, rerate = true
WHERE pool IN (SELECT pool FROM _ogive.codes WHERE kind = 'context' AND name = $name);
UPDATE _ogive.game_log SET context_hash = context_hash % 2 WHERE context_hash IS NOT NULL;
DELETE FROM _ogive.context_log x USING _ogive.codes c
WHERE c.kind = 'context' AND c.name = $name AND c.pool = x.pool AND c.code = x.context;
DELETE FROM _ogive.previous_context x USING _ogive.codes c
WHERE c.kind = 'context' AND c.name = $name AND c.pool = x.pool AND c.code = x.context;
DELETE FROM _ogive.codes WHERE kind = 'context' AND name = $name;

-- name: drop_pool
DELETE FROM _ogive.hindsights WHERE pool = $pool;
DELETE FROM _ogive.checkpoints WHERE pool_model = -1 - $pool;
DELETE FROM _ogive.effects WHERE pool = $pool;
DELETE FROM _ogive.pool_models WHERE pool = $pool;
DELETE FROM _ogive.pool_terms WHERE pool = $pool;
DELETE FROM _ogive.players WHERE pool = $pool;
DELETE FROM _ogive.codes WHERE pool = $pool;
DELETE FROM _ogive.pools WHERE pool = $pool;
