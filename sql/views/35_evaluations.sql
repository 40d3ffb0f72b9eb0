CREATE VIEW evaluations AS
SELECT e.evaluation_id, e.evaluated_at, p.games, p.scored_games, e.fingerprint, e.seed, e.version,
       e.run_id, e.prefect_run_id
FROM _ogive.evaluations e
JOIN (
    SELECT evaluation_id, sum(games)::BIGINT AS games, sum(games - unscored)::BIGINT AS scored_games
    FROM _ogive.evaluated_pools GROUP BY evaluation_id
) p ON p.evaluation_id = e.evaluation_id;
COMMENT ON VIEW evaluations IS 'One row for each time that the models were compared';
COMMENT ON COLUMN evaluations.evaluation_id IS 'Counts up from 1; `ogive evaluate --rerun` takes it';
COMMENT ON COLUMN evaluations.evaluated_at IS 'UTC';
COMMENT ON COLUMN evaluations.games IS 'Games replayed';
COMMENT ON COLUMN evaluations.scored_games IS 'Those of them that came after every fit''s cut-off';
COMMENT ON COLUMN evaluations.fingerprint IS 'SHA-256 of the games, merges and starting skills';
COMMENT ON COLUMN evaluations.seed IS 'The seed of the resampling, and of fits made for the evaluation';
COMMENT ON COLUMN evaluations.version IS 'The version of Ogive';
COMMENT ON COLUMN evaluations.run_id IS 'The last run whose games it saw';
COMMENT ON COLUMN evaluations.prefect_run_id IS 'The Prefect flow run, if there was one';

CREATE VIEW evaluated_models AS
SELECT evaluation_id, model, params AS parameters, origin,
       CASE WHEN fit_until < (1::BIGINT << 62) THEN make_timestamp(fit_until) END AS fit_until,
       fit_games, seed, in_store, pool
FROM _ogive.evaluated_models;
COMMENT ON VIEW evaluated_models IS 'The parameters with which each evaluation ran each model on each pool';
COMMENT ON COLUMN evaluated_models.evaluation_id IS 'The evaluation';
COMMENT ON COLUMN evaluated_models.model IS 'The rating model';
COMMENT ON COLUMN evaluated_models.parameters IS 'JSON: each parameter''s value';
COMMENT ON COLUMN evaluated_models.origin IS 'fitted, default or file';
COMMENT ON COLUMN evaluated_models.fit_until IS 'The cut-off: the fit saw only games before this time';
COMMENT ON COLUMN evaluated_models.fit_games IS 'How many games lay before the cut-off at the fit';
COMMENT ON COLUMN evaluated_models.seed IS 'The seed of the fit';
COMMENT ON COLUMN evaluated_models.in_store IS 'True if the store rates with this model; false if it was only run for comparison';
COMMENT ON COLUMN evaluated_models.pool IS 'The league';

CREATE VIEW _ogive.intervals AS
SELECT evaluation_id, slice, mode, model, games, pairs, decided_pairs, log_loss, pair_error, brier,
       (calibration_win + calibration_draw + calibration_loss) / 3 AS calibration_error,
       calibration_win, calibration_draw, calibration_loss,
       log_loss_difference, log_loss_difference - log_loss_margin AS log_loss_low,
       log_loss_difference + log_loss_margin AS log_loss_high,
       pair_error_difference, pair_error_difference - pair_error_margin AS pair_error_low,
       pair_error_difference + pair_error_margin AS pair_error_high,
       brier_difference, brier_difference - brier_margin AS brier_low,
       brier_difference + brier_margin AS brier_high, pool
FROM _ogive.comparisons;

CREATE VIEW comparisons AS
SELECT * EXCLUDE (slice, mode) FROM _ogive.intervals WHERE slice = 'all';
COMMENT ON VIEW comparisons IS 'Each model''s totals and its difference from cdn; one row for each evaluation, model and pool';
COMMENT ON COLUMN comparisons.evaluation_id IS 'The evaluation';
COMMENT ON COLUMN comparisons.model IS 'The rating model';
COMMENT ON COLUMN comparisons.games IS 'Games scored; none was seen by the fit of any model';
COMMENT ON COLUMN comparisons.pairs IS 'Pairs of teams';
COMMENT ON COLUMN comparisons.decided_pairs IS 'Pairs that did not tie';
COMMENT ON COLUMN comparisons.log_loss IS 'As in metrics; lower is better, and a coin gets 0.693';
COMMENT ON COLUMN comparisons.pair_error IS 'Percent of decided pairs that were called wrongly';
COMMENT ON COLUMN comparisons.brier IS 'As in metrics; lower is better';
COMMENT ON COLUMN comparisons.calibration_error IS 'The mean of the next three';
COMMENT ON COLUMN comparisons.calibration_win IS 'Mean gap between the chance of a win and how often it came, over ten bins';
COMMENT ON COLUMN comparisons.calibration_draw IS 'Mean gap between the chance of a draw and how often it came, over ten bins';
COMMENT ON COLUMN comparisons.calibration_loss IS 'Mean gap between the chance of a loss and how often it came, over ten bins';
COMMENT ON COLUMN comparisons.log_loss_difference IS 'This model''s log_loss minus that of cdn; above 0, cdn is better. Null for cdn';
COMMENT ON COLUMN comparisons.log_loss_low IS 'Lower end of the 95% interval of that difference; null if the games are too few';
COMMENT ON COLUMN comparisons.log_loss_high IS 'Upper end of that interval';
COMMENT ON COLUMN comparisons.pair_error_difference IS 'This model''s pair_error minus that of cdn; above 0, cdn is better. Null for cdn';
COMMENT ON COLUMN comparisons.pair_error_low IS 'Lower end of the 95% interval of that difference; null if the games are too few';
COMMENT ON COLUMN comparisons.pair_error_high IS 'Upper end of that interval';
COMMENT ON COLUMN comparisons.brier_difference IS 'This model''s brier minus that of cdn; above 0, cdn is better. Null for cdn';
COMMENT ON COLUMN comparisons.brier_low IS 'Lower end of the 95% interval of that difference; null if the games are too few';
COMMENT ON COLUMN comparisons.brier_high IS 'Upper end of that interval';
COMMENT ON COLUMN comparisons.pool IS 'The league';

CREATE VIEW comparison_slices AS
SELECT * FROM _ogive.intervals WHERE slice != 'all';
COMMENT ON VIEW comparison_slices IS 'As comparisons, for other selections of the games; slices overlap, so never add them up';
COMMENT ON COLUMN comparison_slices.evaluation_id IS 'The evaluation';
COMMENT ON COLUMN comparison_slices.model IS 'The rating model';
COMMENT ON COLUMN comparison_slices.slice IS 'newcomers, mode (for the 50 most played, where there are several) or all pools';
COMMENT ON COLUMN comparison_slices.mode IS 'Kind of game, where the slice is a mode';
COMMENT ON COLUMN comparison_slices.games IS 'Games scored; none was seen by the fit of any model';
COMMENT ON COLUMN comparison_slices.pairs IS 'Pairs of teams';
COMMENT ON COLUMN comparison_slices.decided_pairs IS 'Pairs that did not tie';
COMMENT ON COLUMN comparison_slices.log_loss IS 'As in metrics; lower is better, and a coin gets 0.693';
COMMENT ON COLUMN comparison_slices.pair_error IS 'Percent of decided pairs that were called wrongly';
COMMENT ON COLUMN comparison_slices.brier IS 'As in metrics; lower is better';
COMMENT ON COLUMN comparison_slices.calibration_error IS 'The mean of the next three';
COMMENT ON COLUMN comparison_slices.calibration_win IS 'Mean gap between the chance of a win and how often it came, over ten bins';
COMMENT ON COLUMN comparison_slices.calibration_draw IS 'Mean gap between the chance of a draw and how often it came, over ten bins';
COMMENT ON COLUMN comparison_slices.calibration_loss IS 'Mean gap between the chance of a loss and how often it came, over ten bins';
COMMENT ON COLUMN comparison_slices.log_loss_difference IS 'This model''s log_loss minus that of cdn; above 0, cdn is better. Null for cdn';
COMMENT ON COLUMN comparison_slices.log_loss_low IS 'Lower end of the 95% interval of that difference; null if the games are too few';
COMMENT ON COLUMN comparison_slices.log_loss_high IS 'Upper end of that interval';
COMMENT ON COLUMN comparison_slices.pair_error_difference IS 'This model''s pair_error minus that of cdn; above 0, cdn is better. Null for cdn';
COMMENT ON COLUMN comparison_slices.pair_error_low IS 'Lower end of the 95% interval of that difference; null if the games are too few';
COMMENT ON COLUMN comparison_slices.pair_error_high IS 'Upper end of that interval';
COMMENT ON COLUMN comparison_slices.brier_difference IS 'This model''s brier minus that of cdn; above 0, cdn is better. Null for cdn';
COMMENT ON COLUMN comparison_slices.brier_low IS 'Lower end of the 95% interval of that difference; null if the games are too few';
COMMENT ON COLUMN comparison_slices.brier_high IS 'Upper end of that interval';
COMMENT ON COLUMN comparison_slices.pool IS 'The league; null for all pools';

CREATE VIEW calibration AS
SELECT evaluation_id, model, outcome, bin / 10 AS chance_from, (bin + 1) / 10 AS chance_to, pairs,
       forecast / pairs AS forecast, observed / pairs AS observed, pool
FROM _ogive.calibration;
COMMENT ON VIEW calibration IS 'Chances against how often they came true, for each of the last 30 evaluations';
COMMENT ON COLUMN calibration.evaluation_id IS 'The evaluation';
COMMENT ON COLUMN calibration.model IS 'The rating model';
COMMENT ON COLUMN calibration.outcome IS 'win, draw or loss, for the team of a pair whose first player''s name sorts first';
COMMENT ON COLUMN calibration.chance_from IS 'Lower end of the bin';
COMMENT ON COLUMN calibration.chance_to IS 'Upper end of the bin';
COMMENT ON COLUMN calibration.pairs IS 'Pairs whose chance of the outcome was in the bin';
COMMENT ON COLUMN calibration.forecast IS 'Their mean chance';
COMMENT ON COLUMN calibration.observed IS 'The share of them that had the outcome';
COMMENT ON COLUMN calibration.pool IS 'The league';

CREATE VIEW context_gains AS SELECT * FROM _ogive.context_gains;
COMMENT ON VIEW context_gains IS 'What each context column did for the forecasts of cdn on an evaluation''s scored games';
COMMENT ON COLUMN context_gains.evaluation_id IS 'The evaluation';
COMMENT ON COLUMN context_gains.pool IS 'The league';
COMMENT ON COLUMN context_gains.context IS 'The column';
COMMENT ON COLUMN context_gains.gain IS 'The log loss without the column, less that with it; null if the fit found no use for it';
COMMENT ON COLUMN context_gains.margin IS 'Half the width of the 95% interval of the gain';

CREATE VIEW challenges AS
SELECT * REPLACE (CASE WHEN fit_until < (1::BIGINT << 62) THEN make_timestamp(fit_until) END AS fit_until)
FROM _ogive.challenges;
COMMENT ON VIEW challenges IS 'Each time that new parameters were tried against those in use';
COMMENT ON COLUMN challenges.challenged_at IS 'When, UTC';
COMMENT ON COLUMN challenges.model IS 'The rating model';
COMMENT ON COLUMN challenges.pool IS 'The league';
COMMENT ON COLUMN challenges.games IS 'How many games the pool had';
COMMENT ON COLUMN challenges.fit_until IS 'Neither the fit nor the trial saw the games from this time on';
COMMENT ON COLUMN challenges.trial_games IS 'The games, after those of the fit, on which both were scored';
COMMENT ON COLUMN challenges.incumbent_log_loss IS 'Of the parameters in use';
COMMENT ON COLUMN challenges.challenger_log_loss IS 'Of the new parameters';
COMMENT ON COLUMN challenges.margin IS 'Half the width of the 95% interval of the difference';
COMMENT ON COLUMN challenges.adopted IS 'The new parameters took over';
