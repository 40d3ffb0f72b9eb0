-- The players who have met most often as opponents, and how it went for the first.
SELECT a.pool, a.player, b.player AS opponent, count(*) AS games,
       count(*) FILTER (a.rank < b.rank) AS wins,
       count(*) FILTER (a.rank = b.rank) AS draws,
       count(*) FILTER (a.rank > b.rank) AS losses
FROM participants a JOIN participants b USING (pool, game_id)
WHERE a.player < b.player AND a.team != b.team
GROUP BY a.pool, a.player, b.player
ORDER BY games DESC, a.player, opponent
LIMIT 10;
