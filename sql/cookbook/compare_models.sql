-- How far each model's log loss is above the best one's.
SELECT pool, model, games, round(log_loss, 4) AS log_loss,
       round(100 * (log_loss / min(log_loss) OVER (PARTITION BY pool) - 1), 1) AS percent_worse
FROM model_comparison
ORDER BY pool, percent_worse, model;
