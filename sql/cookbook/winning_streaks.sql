-- The longest runs of outright wins.
WITH results AS (
    SELECT pool, player, position, played_at,
           min(team) OVER placed = max(team) OVER placed
               AND rank = min(rank) OVER (PARTITION BY pool, game_id) AS won
    FROM participants JOIN games USING (pool, game_id)
    WINDOW placed AS (PARTITION BY pool, game_id, rank)
), runs AS (
    SELECT *, sum((NOT won)::INTEGER) OVER (PARTITION BY pool, player ORDER BY position) AS run
    FROM results
)
SELECT pool, player, count(*) AS wins, min(played_at) AS began, max(played_at) AS ended
FROM runs
WHERE won
GROUP BY pool, player, run
ORDER BY wins DESC, began, player
LIMIT 10;
