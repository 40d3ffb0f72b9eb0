-- The wins that were thought least likely.
SELECT game_id, played_at, winner, loser, round(chance, 4) AS chance
FROM upsets
WHERE model = 'cdn'
ORDER BY upsets.chance, game_id, winner, loser
LIMIT 10;
