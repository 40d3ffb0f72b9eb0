-- Both orders of each pair of a fixture's teams.
CREATE VIEW _ogive.fixture_pairs AS
SELECT model, fixture, side_a, side_b,
       _ogive.p_win(gap, draw, out_a, out_b) AS p_win, _ogive.p_draw(gap, draw, out_a, out_b) AS p_draw,
       _ogive.p_win(-gap, draw, out_b, out_a) AS p_loss
FROM (
    SELECT a.model, a.fixture, a.side AS side_a, b.side AS side_b,
           _ogive.gap(a.mean - b.mean, a.variance + b.variance) AS gap,
           0.5e0 * (a.draw + b.draw) AS draw, a.mishap AS out_a, b.mishap AS out_b
    FROM _ogive.fixture_forecasts a
    JOIN _ogive.fixture_forecasts b ON a.model = b.model AND a.fixture = b.fixture AND a.side != b.side
);

CREATE VIEW fixture_predictions AS
SELECT p.model, f.game_id, a.team AS team_a, b.team AS team_b, p.p_win, p.p_draw, p.p_loss,
       CASE WHEN a.home THEN a.team WHEN b.home THEN b.team END AS home, f.played_at, f.pool
FROM _ogive.fixture_pairs p
JOIN _ogive.fixtures f ON f.fixture = p.fixture
JOIN _ogive.fixture_teams a ON a.fixture = p.fixture AND a.side = p.side_a
JOIN _ogive.fixture_teams b ON b.fixture = p.fixture AND b.side = p.side_b
WHERE a.team < b.team OR (a.team = b.team AND a.side < b.side);
COMMENT ON VIEW fixture_predictions IS 'Forecasts of the fixtures from all games so far; one row for each pair of teams, seen from team_a';
COMMENT ON COLUMN fixture_predictions.model IS 'The rating model';
COMMENT ON COLUMN fixture_predictions.game_id IS 'The fixture';
COMMENT ON COLUMN fixture_predictions.team_a IS 'The team whose label sorts first';
COMMENT ON COLUMN fixture_predictions.team_b IS 'The other team';
COMMENT ON COLUMN fixture_predictions.p_win IS 'Chance that team_a finishes ahead of team_b';
COMMENT ON COLUMN fixture_predictions.p_draw IS 'Chance that they tie';
COMMENT ON COLUMN fixture_predictions.p_loss IS 'Chance that team_a finishes behind team_b';
COMMENT ON COLUMN fixture_predictions.home IS 'Which of the two is at home; null if neither is';
COMMENT ON COLUMN fixture_predictions.played_at IS 'When it is to be played, UTC';
COMMENT ON COLUMN fixture_predictions.pool IS 'The league';
