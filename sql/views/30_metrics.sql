CREATE VIEW metrics AS
SELECT NULL::INTEGER AS evaluation_id, m.model, t.label AS "partition", c.name AS mode, m.games,
       m.pairs, m.pair_error, m.log_loss, m.brier, m.calibration_error, m.decided_pairs,
       m.held_out, p.name AS pool, NULL::BIGINT AS newcomer_games, NULL::BIGINT AS newcomer_pairs,
       NULL::BIGINT AS newcomer_decided_pairs, NULL::DOUBLE AS newcomer_pair_error,
       NULL::DOUBLE AS newcomer_log_loss, NULL::DOUBLE AS newcomer_brier,
       NULL::DOUBLE AS newcomer_calibration_error
FROM _ogive.metrics m
JOIN _ogive.partitions t ON t.pool = m.pool AND t.partition_id = m.partition_id
JOIN _ogive.pools p ON p.pool = m.pool
JOIN _ogive.names c ON c.kind = 'mode' AND c.pool = m.pool AND c.code = m.mode
UNION ALL
SELECT evaluation_id, model, label, mode, games, pairs, pair_error, log_loss, brier,
       calibration_error, decided_pairs, true, pool, newcomer_games, newcomer_pairs,
       newcomer_decided_pairs, newcomer_pair_error, newcomer_log_loss, newcomer_brier,
       newcomer_calibration_error
FROM _ogive.evaluated_partitions;
COMMENT ON VIEW metrics IS 'How good the forecasts were, for each of the last 30 evaluations and each model, pool, partition and mode; choose one evaluation_id, or null, before adding up';
COMMENT ON COLUMN metrics.evaluation_id IS 'The evaluation; null for the figures that every run keeps up to date';
COMMENT ON COLUMN metrics.model IS 'The rating model';
COMMENT ON COLUMN metrics."partition" IS 'The stretch of time';
COMMENT ON COLUMN metrics.mode IS 'Kind of game';
COMMENT ON COLUMN metrics.games IS 'Games scored';
COMMENT ON COLUMN metrics.pairs IS 'Pairs of teams';
COMMENT ON COLUMN metrics.pair_error IS 'Percent of decided pairs in which the better team had the smaller chance';
COMMENT ON COLUMN metrics.log_loss IS 'Mean of -ln(p_win / (p_win + p_loss)) for the better team of each decided pair';
COMMENT ON COLUMN metrics.brier IS 'Mean squared error of the win, draw and loss chances, over all pairs';
COMMENT ON COLUMN metrics.calibration_error IS 'Mean gap between chances and how often they came true';
COMMENT ON COLUMN metrics.decided_pairs IS 'Pairs that did not tie; the weight of pair_error and log_loss';
COMMENT ON COLUMN metrics.held_out IS 'False for games before the fit''s cut-off, whose figures flatter the model';
COMMENT ON COLUMN metrics.pool IS 'The league';
COMMENT ON COLUMN metrics.newcomer_games IS 'Those of the games that had a team of newcomers: half or more had played under 10 games. Null outside evaluations';
COMMENT ON COLUMN metrics.newcomer_pairs IS 'Those of the pairs that had a team of newcomers';
COMMENT ON COLUMN metrics.newcomer_decided_pairs IS 'Those of the newcomers'' pairs that did not tie';
COMMENT ON COLUMN metrics.newcomer_pair_error IS 'pair_error over the newcomers'' pairs';
COMMENT ON COLUMN metrics.newcomer_log_loss IS 'log_loss over the newcomers'' pairs';
COMMENT ON COLUMN metrics.newcomer_brier IS 'brier over the newcomers'' pairs';
COMMENT ON COLUMN metrics.newcomer_calibration_error IS 'calibration_error over the newcomers'' pairs';
