-- name: up_to_date
SELECT pool, up_to_date FROM _ogive.hindsights;

-- name: keys
SELECT g.game, g.content_hash FROM _ogive.positions o JOIN _ogive.game_log g ON g.game = o.game
WHERE o.pool = $pool ORDER BY o.position;

-- name: replace
-- A run may have removed games since these rows were worked out, and given their numbers to others.
DELETE FROM _ogive.hindsight_log WHERE pool = $pool;
DELETE FROM _ogive.hindsights WHERE pool = $pool;
INSERT INTO _ogive.hindsight_log
SELECT $pool, game, player, mean, sd FROM rows SEMI JOIN _ogive.game_log USING (game, content_hash);
INSERT INTO _ogive.hindsights SELECT $pool, $made_at, max(run_id) = $run_id FROM _ogive.runs;

-- name: curve
SELECT g.game_id, g.played_at, conservative_rating(h.mean, h.sd) AS rating,
       200 * h.sd AS uncertainty, h.mean, h.sd
FROM _ogive.hindsight_log h JOIN _ogive.games g ON g.game = h.game
WHERE h.pool = $pool AND h.player = $player
ORDER BY g.position;
