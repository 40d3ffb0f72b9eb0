CREATE MACRO conservative_rating(mean, sd) AS 1500 + 200 * (mean - 2 * sd);
COMMENT ON MACRO conservative_rating IS 'Points on an Elo-like scale that a skill exceeds with a chance of 97.7%';

CREATE MACRO _ogive.idle_sd(sd, idle_microseconds, per_day, cap) AS sqrt(greatest(
    sd * sd, least(sd * sd + per_day * coalesce(idle_microseconds, 0) / 864e8, cap)
));

CREATE MACRO leaderboard(
    as_of := NULL, model := NULL, pool := NULL, mode := NULL, min_games := 0, active_days := NULL,
    days := 30, top := NULL, player := NULL
) AS TABLE
WITH pool_model AS (
    SELECT t.model, t.pool, t.pool_name, t.drift_per_day, t.drift_cap,
           e.games, coalesce(_ogive.last_time_key(as_of) >= e.last_time_key, true) AS has_every_game
    FROM _ogive.named_pool_models t JOIN _ogive.extents e ON e.pool = t.pool
    WHERE coalesce(t.model = model, t.is_main) AND coalesce(t.pool_name = pool, true)
), standing AS (
    SELECT s.pool, s.player, s.mean, s.sd, s.games, s.last_time_key
    FROM _ogive.skills s JOIN pool_model t ON t.model = s.model AND t.pool = s.pool
    WHERE t.has_every_game
    UNION ALL
    SELECT h.pool, h.player, arg_max(h.mean, h.position), arg_max(h.sd, h.position), count(*),
           max(h.time_key)
    FROM _ogive.played h JOIN pool_model t ON t.model = h.model AND t.pool = h.pool
    WHERE NOT t.has_every_game AND h.time_key <= _ogive.last_time_key(as_of)
    GROUP BY h.pool, h.player
), in_mode AS (
    SELECT h.pool, h.player, h.mode, count(*) AS games, max(h.time_key) AS last_time_key
    FROM _ogive.played h JOIN pool_model t ON t.model = h.model AND t.pool = h.pool
    JOIN _ogive.codes c ON c.kind = 'mode' AND c.pool = h.pool AND c.code = h.mode
    WHERE c.name = mode AND coalesce(h.time_key <= _ogive.last_time_key(as_of), true)
    GROUP BY h.pool, h.player, h.mode
), timed AS (
    -- The present is the pool's latest game and not the clock, so an answer can be had again.
    SELECT s.*, greatest(
        max(_ogive.dated(s.last_time_key)) OVER (PARTITION BY s.pool), _ogive.first_time_key(as_of)
    ) AS present
    FROM standing s
), eligible AS (
    SELECT s.pool, s.player, s.present, coalesce(o.shift, 0) AS shift,
           s.mean + coalesce(o.shift, 0) AS mean,
           _ogive.idle_sd(
               s.sd, s.present - _ogive.dated(s.last_time_key), t.drift_per_day, t.drift_cap
           ) AS sd,
           coalesce(m.games, s.games) AS games,
           _ogive.dated(coalesce(m.last_time_key, s.last_time_key)) AS last_time_key
    FROM timed s JOIN pool_model t ON t.pool = s.pool
    LEFT JOIN in_mode m ON m.pool = s.pool AND m.player = s.player
    -- Only today's offsets are kept, and they would tell the past of its future.
    LEFT JOIN _ogive.mode_offsets o
        ON o.model = CASE WHEN t.has_every_game THEN t.model END AND o.pool = s.pool
       AND o.player = s.player AND o.mode = m.mode
    WHERE mode IS NULL OR m.games > 0
), shown AS (
    SELECT e.*, n.name, conservative_rating(e.mean, e.sd) AS rating,
           rank() OVER (PARTITION BY e.pool ORDER BY e.mean - 2 * e.sd DESC) AS place,
           e.present - least(days * 864e8, 1e18)::BIGINT AS earlier
    FROM eligible e JOIN _ogive.players n ON n.pool = e.pool AND n.alias = e.player
    WHERE e.games >= min_games
      AND coalesce(e.present - e.last_time_key <= active_days::DOUBLE * 864e8, true)
    QUALIFY coalesce(
        row_number() OVER (PARTITION BY e.pool ORDER BY e.mean - 2 * e.sd DESC, n.name)
            <= nullif(top, 0),
        true
    ) AND coalesce(n.name = player, true)
), careers AS (
    -- The OFFSET keeps the planner from joining all history to its games first, which is slow.
    SELECT h.pool, h.player, h.game, h.mean, h.sd, s.earlier, t.games
    FROM _ogive.history h JOIN pool_model t ON t.model = h.model AND t.pool = h.pool
    JOIN shown s ON s.pool = h.pool AND s.player = h.player
    OFFSET 0
), past AS (
    -- Where games have no dates, the period is the last tenth of them.
    SELECT h.pool, h.player, arg_max(h.mean, g.position) AS mean, arg_max(h.sd, g.position) AS sd,
           max(g.time_key) AS last_time_key
    FROM careers h JOIN _ogive.games g ON g.game = h.game
    WHERE coalesce(g.time_key <= h.earlier, g.position < floor(0.9 * h.games))
    GROUP BY h.pool, h.player
)
SELECT s.place, s.name AS player, s.rating, 200 * s.sd AS uncertainty,
       s.rating - conservative_rating(
           p.mean + s.shift,
           _ogive.idle_sd(p.sd, s.earlier - p.last_time_key, t.drift_per_day, t.drift_cap)
       ) AS change,
       s.games, make_timestamp(s.last_time_key) AS last_played_at, s.mean, s.sd, t.model,
       t.pool_name AS pool
FROM shown s JOIN pool_model t ON t.pool = s.pool
LEFT JOIN past p ON p.pool = s.pool AND p.player = s.player
ORDER BY t.pool_name, s.place, s.name;
COMMENT ON MACRO TABLE leaderboard IS 'The leaderboard as of a date, for a model, pool or mode, without little-tried or idle players';

CREATE VIEW leaderboard AS SELECT * FROM leaderboard();
COMMENT ON VIEW leaderboard IS 'Each pool''s players by conservative rating, under its main model; the macro of this name takes filters';
COMMENT ON COLUMN leaderboard.place IS '1 is best; equal ratings share a place';
COMMENT ON COLUMN leaderboard.player IS 'The name as first spelled, after merges';
COMMENT ON COLUMN leaderboard.rating IS '1500 + 200 * (mean - 2 * sd)';
COMMENT ON COLUMN leaderboard.uncertainty IS '200 * sd';
COMMENT ON COLUMN leaderboard.change IS 'Points gained in the last 30 days, or the last tenth of undated games; null for a player who is newer';
COMMENT ON COLUMN leaderboard.games IS 'Games played';
COMMENT ON COLUMN leaderboard.last_played_at IS 'Time of the last game, UTC';
COMMENT ON COLUMN leaderboard.mean IS 'Mean of the skill; a newcomer has 0';
COMMENT ON COLUMN leaderboard.sd IS 'Standard deviation of the skill, grown for time idle up to the pool''s latest game';
COMMENT ON COLUMN leaderboard.model IS 'The rating model';
COMMENT ON COLUMN leaderboard.pool IS 'The league';

CREATE MACRO movers(days := 30, as_of := NULL, model := NULL, pool := NULL, min_games := 0) AS TABLE
SELECT l.player, l.change, l.rating, l.place, l.games, l.model, l.pool
FROM leaderboard(
    as_of := as_of, model := model, pool := pool, min_games := min_games, days := days,
    active_days := days
) l
WHERE l.change != 0
ORDER BY abs(l.change) DESC, l.player;
COMMENT ON MACRO TABLE movers IS 'Those who played in the last so many days, by how far their rating moved';
