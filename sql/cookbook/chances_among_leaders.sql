-- Each of the four leaders' chance of beating each other one.
WITH leaders AS (SELECT player, place, pool FROM leaderboard(top := 4))
SELECT a.pool, a.player, b.player AS opponent,
       round(win_chance(a.player, b.player, pool := a.pool), 3) AS p_win
FROM leaders a JOIN leaders b ON a.pool = b.pool AND a.player != b.player
ORDER BY a.pool, a.place, b.place;
