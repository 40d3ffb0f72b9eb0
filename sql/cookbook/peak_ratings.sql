-- The highest ratings ever held, one for each player, and when.
SELECT pool, player, round(max(conservative_rating(mean, sd))) AS peak,
       arg_max(played_at, conservative_rating(mean, sd)) AS reached_at
FROM skill_history
WHERE model = 'cdn'
GROUP BY pool, player
ORDER BY peak DESC, player
LIMIT 10;
