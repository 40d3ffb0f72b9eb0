CREATE VIEW upsets AS
SELECT game_id, played_at,
       CASE result WHEN 'win' THEN team_a ELSE team_b END AS winner,
       CASE result WHEN 'win' THEN team_b ELSE team_a END AS loser,
       least(p_win, p_loss) AS chance, model, pool
FROM pair_predictions
WHERE (result = 'win' AND p_win < p_loss) OR (result = 'loss' AND p_loss < p_win);
COMMENT ON VIEW upsets IS 'Each pair of teams in which the one with the smaller chance finished ahead';
COMMENT ON COLUMN upsets.game_id IS 'The game';
COMMENT ON COLUMN upsets.played_at IS 'Time of the game, UTC';
COMMENT ON COLUMN upsets.winner IS 'The team that finished ahead';
COMMENT ON COLUMN upsets.loser IS 'The favourite';
COMMENT ON COLUMN upsets.chance IS 'The winner''s chance, before the game';
COMMENT ON COLUMN upsets.model IS 'The rating model';
COMMENT ON COLUMN upsets.pool IS 'The league';

-- Held-out games are the last of their partition, so equal counts mean the same games.
CREATE VIEW model_comparison AS
WITH common AS (
    SELECT m.*
    FROM _ogive.metrics m
    JOIN (SELECT pool, count(*) AS models FROM _ogive.pool_models GROUP BY pool) t ON t.pool = m.pool
    WHERE m.held_out
    QUALIFY count(*) OVER (PARTITION BY m.pool, m.partition_id, m.mode, m.games) = t.models
)
SELECT c.model, sum(c.games)::BIGINT AS games,
       sum(c.log_loss * c.decided_pairs) / nullif(sum(c.decided_pairs), 0) AS log_loss,
       sum(c.pair_error * c.decided_pairs) / nullif(sum(c.decided_pairs), 0) AS pair_error,
       sum(c.brier * c.pairs) / sum(c.pairs) AS brier, p.name AS pool
FROM common c
JOIN _ogive.pools p ON p.pool = c.pool
GROUP BY c.model, p.name
ORDER BY p.name, 3, c.model;
COMMENT ON VIEW model_comparison IS 'The store''s models, best first, on the same games, which none was fitted on';
COMMENT ON COLUMN model_comparison.model IS 'The rating model';
COMMENT ON COLUMN model_comparison.games IS 'Games scored';
COMMENT ON COLUMN model_comparison.log_loss IS 'As in metrics; lower is better, and a coin gets 0.693';
COMMENT ON COLUMN model_comparison.pair_error IS 'Percent of decided pairs that were called wrongly';
COMMENT ON COLUMN model_comparison.brier IS 'As in metrics; lower is better';
COMMENT ON COLUMN model_comparison.pool IS 'The league';
