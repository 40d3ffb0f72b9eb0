CREATE VIEW _ogive.fixtures AS
SELECT f.*, make_timestamp(f.time_key) AS played_at FROM _ogive.fixture_log f;

-- `name` is what a person would call the team: its label, or else its players.
CREATE VIEW _ogive.fixture_teams AS
SELECT fixture, side, min(team) AS team, bool_or(home) AS home,
       CASE WHEN regexp_matches(min(team), '^(.|team .{1,2}|home|away|red|blue|white|black)$', 'i')
            THEN string_agg(player, ', ' ORDER BY player) ELSE min(team) END AS name
FROM _ogive.fixture_participants GROUP BY fixture, side;

CREATE VIEW fixtures AS
SELECT f.game_id, f.played_at, t.teams, f.mode, f.variant, f.pool, s.name AS source, f.line
FROM _ogive.fixtures f
JOIN (
    SELECT fixture, string_agg(name, ' v ' ORDER BY side) AS teams FROM _ogive.fixture_teams GROUP BY fixture
) t ON t.fixture = f.fixture
JOIN _ogive.sources s ON s.source = f.source;
COMMENT ON VIEW fixtures IS 'One row for each game that is still to be played';
COMMENT ON COLUMN fixtures.game_id IS 'As given, or made up from the day and the players; unique in its pool';
COMMENT ON COLUMN fixtures.played_at IS 'When it is to be played, UTC; null if that is not known';
COMMENT ON COLUMN fixtures.teams IS 'Who meets, with a home team first';
COMMENT ON COLUMN fixtures.mode IS 'Kind of game';
COMMENT ON COLUMN fixtures.variant IS 'Games whose scores share a scale';
COMMENT ON COLUMN fixtures.pool IS 'The league';
COMMENT ON COLUMN fixtures.source IS 'The file or URL that lists it';
COMMENT ON COLUMN fixtures.line IS 'Where its record is';

CREATE VIEW fixture_participants AS
SELECT f.game_id, p.player, p.team, p.home, f.pool
FROM _ogive.fixture_participants p
JOIN _ogive.fixture_log f ON f.fixture = p.fixture;
COMMENT ON VIEW fixture_participants IS 'One row for each player in each fixture';
COMMENT ON COLUMN fixture_participants.game_id IS 'The fixture';
COMMENT ON COLUMN fixture_participants.player IS 'The name as first spelled, after merges';
COMMENT ON COLUMN fixture_participants.team IS 'Label within the game; by default the player''s name';
COMMENT ON COLUMN fixture_participants.home IS 'Has the home advantage';
COMMENT ON COLUMN fixture_participants.pool IS 'The league';

CREATE VIEW fixture_context AS
SELECT f.game_id, x.player, x.context, coalesce(x.label, x.number::VARCHAR) AS value, x.number, f.pool
FROM _ogive.fixture_context x
JOIN _ogive.fixture_log f ON f.fixture = x.fixture;
COMMENT ON VIEW fixture_context IS 'What is known of each fixture, as the view context has it for games';
COMMENT ON COLUMN fixture_context.game_id IS 'The fixture';
COMMENT ON COLUMN fixture_context.player IS 'The name as first spelled, after merges';
COMMENT ON COLUMN fixture_context.context IS 'The column, as --context named it; side holds the names of sides';
COMMENT ON COLUMN fixture_context.value IS 'The value as text';
COMMENT ON COLUMN fixture_context.number IS 'The value as a number, if it is one';
COMMENT ON COLUMN fixture_context.pool IS 'The league';
