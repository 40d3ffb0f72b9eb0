-- Who led at the end of each year, among those who played in it.
WITH year_ends AS (
    SELECT pool, year(played_at) AS year, player,
           arg_max(conservative_rating(mean, sd), position) AS rating
    FROM skill_history
    WHERE model = 'cdn'
    GROUP BY ALL
)
SELECT pool, year, player, round(rating) AS rating
FROM year_ends
QUALIFY rank() OVER (PARTITION BY pool, year ORDER BY year_ends.rating DESC) = 1
ORDER BY pool, year, player;
