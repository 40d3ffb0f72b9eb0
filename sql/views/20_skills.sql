CREATE VIEW _ogive.history AS
SELECT t.model, t.pool, h.* FROM _ogive.history_log h JOIN _ogive.pool_models t ON t.pool_model = h.pool_model;

CREATE VIEW _ogive.forecasts AS
SELECT t.model, t.pool, f.* FROM _ogive.forecast_log f JOIN _ogive.pool_models t ON t.pool_model = f.pool_model;

CREATE VIEW skills AS
SELECT s.model, n.name AS player, s.mean, s.sd, s.games,
       CASE WHEN s.last_time_key < (1::BIGINT << 62) THEN make_timestamp(s.last_time_key) END
           AS last_played_at,
       p.name AS pool
FROM _ogive.skills s
JOIN _ogive.players n ON n.pool = s.pool AND n.alias = s.player
JOIN _ogive.pools p ON p.pool = s.pool;
COMMENT ON VIEW skills IS 'Each player''s skill: at the pool''s present with joint skills, or else after their last game; one row for each model, pool and player';
COMMENT ON COLUMN skills.model IS 'The rating model';
COMMENT ON COLUMN skills.player IS 'The name as first spelled, after merges';
COMMENT ON COLUMN skills.mean IS 'Mean of the skill; a newcomer has 0';
COMMENT ON COLUMN skills.sd IS 'Standard deviation of the skill; with joint skills, about the average of the active players';
COMMENT ON COLUMN skills.games IS 'Games played';
COMMENT ON COLUMN skills.last_played_at IS 'Time of the last game, UTC';
COMMENT ON COLUMN skills.pool IS 'The league';

CREATE VIEW skill_history AS
SELECT h.model, n.name AS player, g.game_id, g.played_at, h.mean, h.sd, g.pool_name AS pool,
       g.position
FROM _ogive.history h
JOIN _ogive.players n ON n.pool = h.pool AND n.alias = h.player
JOIN _ogive.games g ON g.game = h.game;
COMMENT ON VIEW skill_history IS 'Each player''s skill after each of their games';
COMMENT ON COLUMN skill_history.model IS 'The rating model';
COMMENT ON COLUMN skill_history.player IS 'The name as first spelled, after merges';
COMMENT ON COLUMN skill_history.game_id IS 'The game';
COMMENT ON COLUMN skill_history.played_at IS 'Time of the game, UTC';
COMMENT ON COLUMN skill_history.mean IS 'Mean of the skill after the game';
COMMENT ON COLUMN skill_history.sd IS 'Standard deviation of the skill after the game';
COMMENT ON COLUMN skill_history.pool IS 'The league';
COMMENT ON COLUMN skill_history.position IS 'The game''s place in the order of rating';

CREATE VIEW skill_functions AS
SELECT s.model, n.name AS player, unnest(t.grid::DOUBLE[]) AS x,
       unnest(s.cdf::DOUBLE[]) AS cdf, p.name AS pool
FROM _ogive.skills s
JOIN _ogive.pool_terms t ON t.model = s.model AND t.pool = s.pool
JOIN _ogive.players n ON n.pool = s.pool AND n.alias = s.player
JOIN _ogive.pools p ON p.pool = s.pool
WHERE s.cdf IS NOT NULL;
COMMENT ON VIEW skill_functions IS 'Whole skill functions, on their grid, of models whose skills are not Gaussian';
COMMENT ON COLUMN skill_functions.model IS 'The rating model';
COMMENT ON COLUMN skill_functions.player IS 'The name as first spelled, after merges';
COMMENT ON COLUMN skill_functions.x IS 'A point of the grid';
COMMENT ON COLUMN skill_functions.cdf IS 'The skill function at x';
COMMENT ON COLUMN skill_functions.pool IS 'The league';

-- The arithmetic of pair_chances in cdn_engine/rating/forecast.py.
CREATE VIEW pair_predictions AS
WITH teams AS (
    -- See cdn_engine/rating/unranked.py.
    SELECT f.*, s.team, s.rank,
           s.team_score IS NULL AND NOT s.dnf AND s.rank = max(s.rank) OVER field
               AND s.rank > min(s.rank) OVER field AS unranked
    FROM _ogive.forecasts f
    JOIN _ogive.participants s ON s.game = f.game AND s.participant = f.side
    WINDOW field AS (PARTITION BY f.model, f.game)
), gaps AS (
    SELECT a.model, a.game, a.team AS team_a, b.team AS team_b, a.rank AS rank_a, b.rank AS rank_b,
           a.unranked AND b.unranked AS unranked,
           least(greatest((a.mean - b.mean) / sqrt(a.variance + b.variance), -7e0), 7e0) AS gap,
           0.5e0 * (a.draw + b.draw) AS draw, a.mishap AS out_a, b.mishap AS out_b
    FROM teams a
    JOIN teams b ON a.model = b.model AND a.game = b.game
    WHERE a.team < b.team OR (a.team = b.team AND a.side < b.side)
), parts AS (
    SELECT *, draw * exp(-0.3e0 * gap * gap) AS level, (1 - out_a) * (1 - out_b) AS both_finish,
           _ogive.upper_tail(abs(gap)) AS upset
    FROM gaps
)
SELECT model, g.game_id, team_a, team_b,
       both_finish * (1 - level) * CASE WHEN gap > 0 THEN 1 - upset ELSE upset END
           + (1 - out_a) * out_b AS p_win,
       both_finish * level + out_a * out_b AS p_draw,
       both_finish * (1 - level) * CASE WHEN gap < 0 THEN 1 - upset ELSE upset END
           + (1 - out_b) * out_a AS p_loss,
       CASE WHEN rank_a < rank_b THEN 'win' WHEN rank_a > rank_b THEN 'loss'
            WHEN NOT unranked THEN 'draw' END AS result,
       g.played_at, g.pool_name AS pool, g.position
FROM parts
JOIN _ogive.games g ON g.game = parts.game;
COMMENT ON VIEW pair_predictions IS 'Forecasts made before each game; one row for each pair of teams, seen from team_a';
COMMENT ON COLUMN pair_predictions.model IS 'The rating model';
COMMENT ON COLUMN pair_predictions.game_id IS 'The game';
COMMENT ON COLUMN pair_predictions.team_a IS 'The team whose label sorts first';
COMMENT ON COLUMN pair_predictions.team_b IS 'The other team';
COMMENT ON COLUMN pair_predictions.p_win IS 'Chance that team_a finishes ahead of team_b';
COMMENT ON COLUMN pair_predictions.p_draw IS 'Chance that they tie';
COMMENT ON COLUMN pair_predictions.p_loss IS 'Chance that team_a finishes behind team_b';
COMMENT ON COLUMN pair_predictions.result IS 'What happened to team_a: win, draw or loss; null between two losers who were not ranked';
COMMENT ON COLUMN pair_predictions.played_at IS 'Time of the game, UTC';
COMMENT ON COLUMN pair_predictions.pool IS 'The league';
COMMENT ON COLUMN pair_predictions.position IS 'The game''s place in the order of rating';

CREATE VIEW hindsight AS
SELECT 'cdn' AS model, n.name AS player, g.game_id, g.played_at, h.mean, h.sd, g.pool_name AS pool,
       g.position, s.up_to_date
FROM _ogive.hindsight_log h
JOIN _ogive.hindsights s ON s.pool = h.pool
JOIN _ogive.players n ON n.pool = h.pool AND n.alias = h.player
JOIN _ogive.games g ON g.game = h.game;
COMMENT ON VIEW hindsight IS 'The rows of skill_history, judged with every game; filled by ogive hindsight and the nightly flow';
COMMENT ON COLUMN hindsight.model IS 'The rating model';
COMMENT ON COLUMN hindsight.player IS 'The name as first spelled, after merges';
COMMENT ON COLUMN hindsight.game_id IS 'The game';
COMMENT ON COLUMN hindsight.played_at IS 'Time of the game, UTC';
COMMENT ON COLUMN hindsight.mean IS 'Mean of the skill in that game, given earlier and later games';
COMMENT ON COLUMN hindsight.sd IS 'Standard deviation of the skill, about the average of the players';
COMMENT ON COLUMN hindsight.pool IS 'The league';
COMMENT ON COLUMN hindsight.position IS 'The game''s place in the order of rating';
COMMENT ON COLUMN hindsight.up_to_date IS 'False if the pool''s games or parameters have changed since';
