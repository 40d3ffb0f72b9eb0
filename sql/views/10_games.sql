CREATE VIEW _ogive.logged_games AS
SELECT g.*, CASE WHEN g.time_key < (1::BIGINT << 62) THEN make_timestamp(g.time_key) END AS played_at
FROM _ogive.game_log g;

-- The games that count, with the keys that the private tables use.
CREATE VIEW _ogive.games AS
SELECT g.game, g.pool, o.partition_id, o.position, g.time_key, g.played_at, g.mode, g.variant,
       g.source, g.line, coalesce(g.game_id, o.made_up_id) AS game_id, p.name AS pool_name
FROM _ogive.positions o
JOIN _ogive.logged_games g ON g.game = o.game
JOIN _ogive.pools p ON p.pool = g.pool;

CREATE VIEW _ogive.participants AS
SELECT s.game, s.pool, s.participant, s.side, n.player, n.name, coalesce(s.team, n.name) AS team,
       s.rank, s.team_score, s.home, s.score, s.weight, s.dnf
FROM _ogive.participant_log s
JOIN _ogive.players n ON n.pool = s.pool AND n.alias = s.alias;

-- The codes, with a null name for "no mode" and "no variant". Outer joins would do without it, but
-- DuckDB 2.0.1 loses a LIMIT above two of them.
CREATE VIEW _ogive.names AS
SELECT kind, pool, code, name FROM _ogive.codes WHERE kind != 'alias'
UNION ALL
SELECT kind, pool, 0, NULL FROM _ogive.pools, (VALUES ('mode'), ('variant')) kinds(kind);

CREATE VIEW games AS
SELECT g.game_id, g.played_at, m.name AS mode, v.name AS variant, g.pool_name AS pool, g.position
FROM _ogive.games g
JOIN _ogive.names m ON m.kind = 'mode' AND m.pool = g.pool AND m.code = g.mode
JOIN _ogive.names v ON v.kind = 'variant' AND v.pool = g.pool AND v.code = g.variant;
COMMENT ON VIEW games IS 'One row for each game that counts';
COMMENT ON COLUMN games.game_id IS 'As given, or made up from the time, the order and the content; unique in its pool';
COMMENT ON COLUMN games.played_at IS 'UTC; null if the source has no dates';
COMMENT ON COLUMN games.mode IS 'Kind of game; skill is shared across modes, with an offset for each';
COMMENT ON COLUMN games.variant IS 'Games whose scores share a scale';
COMMENT ON COLUMN games.pool IS 'The league; pools share nothing';
COMMENT ON COLUMN games.position IS 'Place in the order in which the pool is rated, from 0';

CREATE VIEW participants AS
SELECT g.game_id, s.name AS player, s.team, s.score, s.rank, s.team_score, s.home, s.dnf, s.weight,
       g.pool_name AS pool
FROM _ogive.participants s
JOIN _ogive.games g ON g.game = s.game;
COMMENT ON VIEW participants IS 'One row for each player in each game that counts';
COMMENT ON COLUMN participants.game_id IS 'The game';
COMMENT ON COLUMN participants.player IS 'The name as first spelled, after merges';
COMMENT ON COLUMN participants.team IS 'Label within the game; by default the player''s name';
COMMENT ON COLUMN participants.score IS 'The player''s own score, if known';
COMMENT ON COLUMN participants.rank IS 'The team''s place: 1 is best, equal is a tie';
COMMENT ON COLUMN participants.team_score IS 'The team''s score, if known';
COMMENT ON COLUMN participants.home IS 'Had the home advantage';
COMMENT ON COLUMN participants.dnf IS 'Did not finish';
COMMENT ON COLUMN participants.weight IS 'Share of the game played, 0 to 1';
COMMENT ON COLUMN participants.pool IS 'The league';

CREATE VIEW partitions AS
SELECT p.name AS pool, t.label AS "partition", t.first_position, t.games
FROM _ogive.partitions t
JOIN _ogive.pools p ON p.pool = t.pool;
COMMENT ON VIEW partitions IS 'The stretches of time in which each pool is rated';
COMMENT ON COLUMN partitions.pool IS 'The league';
COMMENT ON COLUMN partitions."partition" IS 'The period, with /2, /3 and so on where it was split';
COMMENT ON COLUMN partitions.first_position IS 'The position of its first game';
COMMENT ON COLUMN partitions.games IS 'How many games it holds';
