-- A 90% interval for each leader's skill, and the chance that it is above a newcomer's mean.
SELECT pool, player,
       round(skill_quantile(player, 0.05, pool := pool), 2) AS low,
       round(skill_quantile(player, 0.95, pool := pool), 2) AS high,
       round(1 - skill_cdf(player, 0, pool := pool), 3) AS above_newcomer
FROM leaderboard(top := 10)
ORDER BY pool, place, player;
