-- One model's forecast rows, in the order of the teams in the arrays that it rated.
SELECT f.mean, f.variance, f.draw, f.mishap
FROM _ogive.forecasts f
JOIN _ogive.games g ON g.game = f.game
WHERE f.model = ?
ORDER BY g.position, f.side;
