-- name: any
SELECT EXISTS (FROM _ogive.rejects WHERE fixture IS NOT NULL) OR EXISTS (FROM _ogive.fixture_log);

-- name: count
SELECT count(*) FROM _ogive.fixture_log;

-- name: clear
DELETE FROM _ogive.fixture_log;
DELETE FROM _ogive.fixture_participants;
DELETE FROM _ogive.fixture_context;
DELETE FROM _ogive.fixture_forecasts;

-- name: listed
SELECT r.rowid, source, s.name, r.line, r.standing, r.fixture
FROM _ogive.rejects r JOIN _ogive.sources s USING (source)
WHERE r.fixture IS NOT NULL ORDER BY s.name, source, r.line, r.rowid;

-- name: set_standings
UPDATE _ogive.runs SET rejected = rejected + (
    SELECT count(*) FROM _ogive.rejects r JOIN found f ON f.row = r.rowid
    WHERE r.standing IS NULL AND f.standing = 'overdue'
) WHERE finished_at IS NULL;
UPDATE _ogive.rejects r SET standing = f.standing FROM found f WHERE f.row = r.rowid;

-- name: rewrite
UPDATE _ogive.rejects r SET fixture = f.fixture FROM found f WHERE f.row = r.rowid;

-- name: scopes
SELECT model, pool, pool_name FROM _ogive.named_pool_models WHERE pool_name = $pool ORDER BY is_main DESC, model;

-- name: played
-- The games of these days in which one of these names may have had a part.
WITH of_days AS (
    FROM _ogive.game_log
    WHERE pool = $pool AND time_key >= $first AND floor(time_key / 864e8)::BIGINT IN (FROM days)
), entrants AS (
    SELECT p.game, c.name, coalesce(p.team, c.name) AS team
    FROM _ogive.participant_log p
    SEMI JOIN of_days USING (game)
    JOIN _ogive.codes c ON c.kind = 'alias' AND c.pool = p.pool AND c.code = p.alias
    WHERE p.time_key >= $first
), wanted AS (SELECT lower(name) FROM names)
SELECT g.source, g.line, g.time_key, list(e.name), list(e.team),
       coalesce(x.reason NOT IN ('void', 'clash'), false)
FROM of_days g JOIN entrants e USING (game) LEFT JOIN _ogive.excluded x USING (game)
GROUP BY game, g.source, g.line, g.time_key, x.reason
HAVING bool_or(lower(e.name) IN (FROM wanted) OR lower(e.team) IN (FROM wanted) OR strlen(e.name) != length(e.name));

-- name: played_ids
SELECT DISTINCT game_id FROM _ogive.game_log SEMI JOIN ids USING (game_id) WHERE pool = $pool;

-- name: last_undated_lines
SELECT source, max(line) FROM _ogive.game_log
WHERE pool = $pool AND time_key >= (1::BIGINT << 62) AND ordinal >= 0 GROUP BY source;

-- name: latest_line_ups
SELECT min(team), list(name ORDER BY name) FROM (
    SELECT p.team, n.name FROM _ogive.participant_log p
    JOIN _ogive.positions o USING (game)
    JOIN _ogive.players n ON n.pool = p.pool AND n.alias = p.alias
    WHERE p.pool = $pool AND lower(p.team) IN (SELECT lower(unnest($names::VARCHAR[])))
    QUALIFY o.position = max(o.position) OVER (PARTITION BY lower(p.team))
) GROUP BY lower(team);

-- name: next
-- Of each of these players or, if the list is null, of the whole pool under the player null.
WITH wanted AS (
    SELECT fixture, player FROM _ogive.fixture_participants
    WHERE player IN (SELECT unnest($players::VARCHAR[]))
    UNION ALL SELECT fixture, NULL FROM _ogive.fixture_log WHERE $players::VARCHAR[] IS NULL
), chosen AS (
    SELECT f.*, player, m.model, count(*) OVER (PARTITION BY player) AS total
    FROM _ogive.fixtures f JOIN wanted USING (fixture)
    JOIN _ogive.named_pool_models m ON m.pool_name = f.pool AND m.is_main
    WHERE f.pool = $pool
    QUALIFY row_number() OVER (PARTITION BY player ORDER BY f.fixture) <= $most
), teams AS (
    SELECT fixture, bool_or(t.home) AS has_home,
           CASE WHEN count(*) = 2 THEN list(t.name ORDER BY side)
                ELSE list(t.name ORDER BY x.mean DESC, side) END AS names
    FROM (SELECT DISTINCT model, fixture FROM chosen)
    JOIN _ogive.fixture_teams t USING (fixture)
    JOIN _ogive.fixture_forecasts x USING (model, fixture, side)
    GROUP BY fixture
)
SELECT c.player, c.total, c.played_at, c.mode, t.names, t.has_home, p.p_win, p.p_draw, p.p_loss
FROM chosen c
JOIN teams t ON t.fixture = c.fixture
LEFT JOIN (FROM _ogive.fixture_pairs WHERE side_a = 0 AND side_b = 1) p
    ON p.model = c.model AND p.fixture = c.fixture AND len(t.names) = 2
ORDER BY c.fixture;
