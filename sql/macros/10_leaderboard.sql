CREATE MACRO conservative_rating(mean, sd) AS 1500 + 200 * (mean - 2 * sd);
COMMENT ON MACRO conservative_rating IS 'Points on an Elo-like scale that a skill exceeds with a chance of 97.7%';

-- The history keeps no form, so the sd of a past skill grows along a straight line, which follows
-- the model for about a year.
CREATE MACRO _ogive.idle_sd(sd, idle_microseconds, per_day, cap) AS sqrt(greatest(
    sd * sd, least(sd * sd + per_day * greatest(idle_microseconds, 0) / 864e8, cap)
));

CREATE MACRO _ogive.idle_mean(mean, idle_microseconds, decline) AS
    mean - decline * greatest(idle_microseconds, 0) / 864e8 / 365;

-- The models that a leaderboard is asked of, each with the time at which it stands.
CREATE MACRO _ogive.boards(as_of, model, pool) AS TABLE
SELECT m.model, m.pool, m.pool_name, e.games, t.drift_cap, t.decline,
       t.drift_per_day + t.form_variance / (t.form_days + 365) AS per_day,
       coalesce(_ogive.last_time_key(as_of) >= e.last_time_key, true) AS has_every_game,
       CASE WHEN has_every_game
           THEN greatest(round(t.present * 864e8)::BIGINT, _ogive.first_time_key(as_of))
       END AS present
FROM _ogive.named_pool_models m
JOIN _ogive.pool_terms t ON t.model = m.model AND t.pool = m.pool
JOIN _ogive.extents e ON e.pool = m.pool
WHERE coalesce(m.model = model, m.is_main) AND coalesce(m.pool_name = pool, true);

CREATE MACRO leaderboard(
    as_of := NULL, model := NULL, pool := NULL, mode := NULL, min_games := 0, active_days := NULL,
    days := 30, top := NULL, player := NULL, context := NULL, hindsight := false
) AS TABLE
WITH board AS (
    SELECT b.* EXCLUDE (has_every_game), b.has_every_game AND NOT hindsight AS has_every_game
    FROM _ogive.boards(as_of, model, pool) b
), then_played AS (
    SELECT h.pool, h.player, arg_max(h.mean, g.position) AS mean, arg_max(h.sd, g.position) AS sd,
           count(*) AS games, max(g.time_key) AS last_time_key,
           greatest(max(max(g.time_key)) OVER (PARTITION BY h.pool), _ogive.first_time_key(as_of))
               AS present
    FROM _ogive.careers(hindsight) h JOIN board t ON t.model = h.model AND t.pool = h.pool
    JOIN _ogive.games g ON g.game = h.game
    WHERE NOT t.has_every_game AND coalesce(g.time_key <= _ogive.last_time_key(as_of), hindsight)
    GROUP BY h.pool, h.player
), skill AS (
    -- The present is the pool's own and not the clock's, so an answer can be had again.
    SELECT s.pool, s.player, s.aged_mean AS mean, sqrt(s.aged_variance) AS sd, s.games,
           s.last_time_key, t.present, s.component
    FROM _ogive.aged(_ogive.first_time_key(as_of) / 864e8) s
    JOIN board t ON t.model = s.model AND t.pool = s.pool
    WHERE t.has_every_game
    UNION ALL
    SELECT s.pool, s.player, _ogive.idle_mean(s.mean, s.present - s.last_time_key, t.decline),
           _ogive.idle_sd(s.sd, s.present - s.last_time_key, t.per_day, t.drift_cap), s.games,
           s.last_time_key, s.present, NULL
    FROM then_played s JOIN board t ON t.pool = s.pool
), in_mode AS (
    SELECT h.pool, h.player, h.mode, count(*) AS games, max(h.time_key) AS last_time_key
    FROM _ogive.played h JOIN board t ON t.model = h.model AND t.pool = h.pool
    JOIN _ogive.codes c ON c.kind = 'mode' AND c.pool = h.pool AND c.code = h.mode
    WHERE c.name = mode AND coalesce(h.time_key <= _ogive.last_time_key(as_of), true)
    GROUP BY h.pool, h.player, h.mode
), in_context AS (
    -- `context` is a column and one of its labels, as in 'surface=clay'.
    SELECT h.pool, h.player, x.label, count(*) AS games, max(h.time_key) AS last_time_key
    FROM _ogive.context_log x
    JOIN _ogive.labels c ON c.pool = x.pool AND c.code = x.label
    JOIN _ogive.players n ON n.pool = x.pool AND n.alias = x.alias
    JOIN _ogive.played h ON h.game = x.game AND h.player = n.player
    JOIN board t ON t.model = h.model AND t.pool = h.pool
    WHERE c.context || '=' || c.value = context
      AND coalesce(h.time_key <= _ogive.last_time_key(as_of), true)
    GROUP BY h.pool, h.player, x.label
), eligible AS (
    SELECT s.pool, s.player, s.present, s.component, s.mean AS usual_mean, s.sd AS usual_sd,
           s.mean + coalesce(o.shift, 0) + coalesce(f.mean, 0) AS mean,
           coalesce(sqrt(s.sd * s.sd + f.sd * f.sd), s.sd) AS sd,
           coalesce(x.games, m.games, s.games) AS games,
           _ogive.dated(coalesce(x.last_time_key, m.last_time_key, s.last_time_key)) AS last_time_key,
           s.last_time_key AS last_in_any_mode
    FROM skill s JOIN board t ON t.pool = s.pool
    LEFT JOIN in_mode m ON m.pool = s.pool AND m.player = s.player
    -- Only today's offsets are kept, and they would tell the past of its future.
    LEFT JOIN _ogive.mode_offsets o
        ON o.model = CASE WHEN t.has_every_game THEN t.model END AND o.pool = s.pool
       AND o.player = s.player AND o.mode = m.mode
    LEFT JOIN in_context x ON x.pool = s.pool AND x.player = s.player
    LEFT JOIN _ogive.effects f
        ON f.model = CASE WHEN t.has_every_game THEN t.model END AND f.pool = s.pool
       AND f.player = s.player AND f.label = x.label
    WHERE (mode IS NULL OR m.games > 0) AND (context IS NULL OR x.games > 0)
), listed AS MATERIALIZED (
    -- Players whose skills are much alike share a cell, which bounds the work of place ranges.
    SELECT e.*, n.name, conservative_rating(e.mean, e.sd) AS rating,
           coalesce(e.present - e.last_time_key <= coalesce(active_days::DOUBLE, 730) * 864e8, true)
               AS active,
           round(6 * ln(greatest(e.sd, 1e-9))) AS sd_cell,
           round(4 * e.mean / exp(sd_cell / 6)) AS mean_cell
    FROM eligible e JOIN _ogive.players n ON n.pool = e.pool AND n.alias = e.player
    WHERE e.games >= min_games AND (active_days IS NULL OR active)
), shown AS MATERIALIZED (
    SELECT l.*, rank() OVER (PARTITION BY l.pool ORDER BY l.active DESC, l.rating DESC) AS place,
           l.present - least(days * 864e8, 1e18)::BIGINT AS earlier
    FROM listed l
    QUALIFY coalesce(
        row_number() OVER (PARTITION BY l.pool ORDER BY l.active DESC, l.rating DESC, l.name)
            <= nullif(top, 0),
        true
    ) AND coalesce(l.name = player, true)
), cells AS MATERIALIZED (
    -- Sums of whole numbers, so that the order of the rows changes no digit.
    SELECT l.pool, l.sd_cell, l.mean_cell, count(*) AS players,
           avg(round(l.mean * 1e9)::HUGEINT) / 1e9 AS mean,
           greatest(avg(round(l.sd * 1e9)::HUGEINT), 1) / 1e9 AS sd
    FROM listed l WHERE l.active GROUP BY l.pool, l.sd_cell, l.mean_cell
), rivals AS (
    -- Each rival's chance of being above a skill at its 5% point, its mean and its 95% point.
    SELECT a.pool, a.sd_cell, a.mean_cell, q.z,
           b.players - (a.sd_cell = b.sd_cell AND a.mean_cell = b.mean_cell)::INTEGER AS players,
           (b.mean - a.mean - 1.645 * q.z * a.sd) / b.sd AS lead
    FROM (FROM cells SEMI JOIN shown USING (pool, sd_cell, mean_cell)) a
    JOIN cells b ON b.pool = a.pool, (VALUES (-1), (0), (1)) q(z)
), ahead AS (
    SELECT r.pool, r.sd_cell, r.mean_cell, r.z, sum(r.players * r.chance) AS expected,
           sum(r.players * r.chance * (1 - r.chance)) AS variance
    FROM (SELECT v.*, normal_cdf(v.lead) AS chance FROM rivals v) r
    GROUP BY r.pool, r.sd_cell, r.mean_cell, r.z
), ranges AS (
    -- A place is unsure because the player's own skill is, and because the rivals' skills are.
    SELECT a.pool, a.sd_cell, a.mean_cell,
           min(a.place) AS best, max(a.place) AS worst
    FROM (
        SELECT e.pool, e.sd_cell, e.mean_cell, 1 + m.expected - e.z * sqrt(
            pow(e.expected - m.expected, 2) + pow(1.645, 2) * greatest(e.variance, 0)
        ) AS place
        FROM ahead e JOIN ahead m USING (pool, sd_cell, mean_cell) WHERE m.z = 0 AND e.z != 0
    ) a GROUP BY a.pool, a.sd_cell, a.mean_cell
), sizes AS (
    SELECT c.pool, sum(c.players) AS players FROM cells c GROUP BY c.pool
), components AS (
    SELECT s.pool, s.component,
           row_number() OVER (PARTITION BY s.pool ORDER BY count(*) DESC, min(n.name)) AS number
    FROM _ogive.skills s JOIN board t ON t.model = s.model AND t.pool = s.pool
    JOIN _ogive.players n ON n.pool = s.pool AND n.alias = s.player
    WHERE s.component IS NOT NULL GROUP BY s.pool, s.component
), careers AS (
    -- The OFFSET keeps the planner from joining all history to its games first, which is slow.
    SELECT h.pool, h.player, h.game, h.mean, h.sd, s.earlier, t.games
    FROM _ogive.careers(hindsight) h JOIN board t ON t.model = h.model AND t.pool = h.pool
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
       -- Of one who did not play in the period, only the growth of the sd is known to lie in it.
       CASE WHEN p.last_time_key = s.last_in_any_mode THEN conservative_rating(
           p.mean, _ogive.idle_sd(p.sd, s.present - p.last_time_key, t.per_day, t.drift_cap)
       ) ELSE conservative_rating(s.usual_mean, s.usual_sd) END - conservative_rating(
           CASE WHEN p.last_time_key = s.last_in_any_mode THEN p.mean
                ELSE _ogive.idle_mean(p.mean, s.earlier - p.last_time_key, t.decline) END,
           _ogive.idle_sd(p.sd, s.earlier - p.last_time_key, t.per_day, t.drift_cap)
       ) AS change,
       s.games, make_timestamp(s.last_time_key) AS last_played_at, s.mean, s.sd, t.model,
       t.pool_name AS pool,
       CASE WHEN s.active THEN least(greatest(ceil(r.best - 1e-3), 1), s.place)::BIGINT END
           AS best_place,
       CASE WHEN s.active THEN greatest(least(floor(r.worst + 1e-3), z.players), s.place)::BIGINT END
           AS worst_place,
       c.number AS component, s.games < 10 AND s.sd > 0.5 AS provisional, s.active
FROM shown s JOIN board t ON t.pool = s.pool
LEFT JOIN past p ON p.pool = s.pool AND p.player = s.player
LEFT JOIN ranges r ON r.pool = s.pool AND r.sd_cell = s.sd_cell AND r.mean_cell = s.mean_cell
LEFT JOIN sizes z ON z.pool = s.pool
LEFT JOIN components c ON c.pool = s.pool AND c.component = s.component
ORDER BY t.pool_name, s.place, s.name;
COMMENT ON MACRO TABLE leaderboard IS 'The leaderboard as of a date, for a model, pool, mode or label, without little-tried or idle players';

CREATE VIEW leaderboard AS SELECT * FROM leaderboard();
COMMENT ON VIEW leaderboard IS 'Each pool''s players by conservative rating, under its main model; the macro of this name takes filters';
COMMENT ON COLUMN leaderboard.place IS '1 is best; equal ratings share a place, and players who are not active come last';
COMMENT ON COLUMN leaderboard.player IS 'The name as first spelled, after merges';
COMMENT ON COLUMN leaderboard.rating IS '1500 + 200 * (mean - 2 * sd)';
COMMENT ON COLUMN leaderboard.uncertainty IS '200 * sd';
COMMENT ON COLUMN leaderboard.change IS 'Points gained in the last 30 days, or the last tenth of undated games; null for a player who is newer';
COMMENT ON COLUMN leaderboard.games IS 'Games played';
COMMENT ON COLUMN leaderboard.last_played_at IS 'Time of the last game, UTC';
COMMENT ON COLUMN leaderboard.mean IS 'Mean of the skill at the pool''s present, as forecasts use it; a newcomer has 0';
COMMENT ON COLUMN leaderboard.sd IS 'Standard deviation of the skill at the pool''s present';
COMMENT ON COLUMN leaderboard.model IS 'The rating model';
COMMENT ON COLUMN leaderboard.pool IS 'The league';
COMMENT ON COLUMN leaderboard.best_place IS 'With worst_place, the places among active players between which the true skill lies, with 90%';
COMMENT ON COLUMN leaderboard.worst_place IS 'See best_place; both are null for a player who is not active';
COMMENT ON COLUMN leaderboard.component IS 'Equal for players whom a chain of games links, from 1 for the largest set; null before a first game';
COMMENT ON COLUMN leaderboard.provisional IS 'Has under 10 games, and an uncertainty above 100';
COMMENT ON COLUMN leaderboard.active IS 'Has played in the two years up to the pool''s present, or has no date';

CREATE MACRO movers(days := 30, as_of := NULL, model := NULL, pool := NULL, min_games := 0) AS TABLE
SELECT l.player, l.change, l.rating, l.place, l.games, l.model, l.pool
FROM leaderboard(
    as_of := as_of, model := model, pool := pool, min_games := min_games, days := days,
    active_days := days
) l
WHERE l.change != 0
ORDER BY abs(l.change) DESC, l.player;
COMMENT ON MACRO TABLE movers IS 'Those who played in the last so many days, by how far their rating moved';
