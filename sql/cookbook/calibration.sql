-- Do 70% chances come true 70% of the time? Only on games after the fit's cut-off.
SELECT model, floor(p_win * 10) / 10 AS chance_from, count(*) AS pairs,
       round(avg(p_win), 3) AS forecast, round(avg((result = 'win')::INTEGER), 3) AS observed
FROM pair_predictions JOIN models USING (model, pool)
WHERE coalesce(played_at >= fit_until, position >= coalesce(fit_games, 0))
GROUP BY model, chance_from
ORDER BY model, chance_from;
