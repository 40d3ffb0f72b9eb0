-- Who rose or fell most in the last 60 days.
SELECT pool, player, round(change) AS change, round(rating) AS rating
FROM movers(days := 60)
LIMIT 10;
