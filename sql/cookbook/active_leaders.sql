-- The ten best of those with five games or more who played in the last 90 days.
SELECT pool, place, player, round(rating) AS rating, round(uncertainty) AS uncertainty, games
FROM leaderboard(min_games := 5, active_days := 90, top := 10);
