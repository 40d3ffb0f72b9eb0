-- Macros are pasted into the caller's query, parameters and all. So inside them every column is
-- qualified, and a subquery that holds a caller's expression reads only names that begin with an
-- underscore, which cannot capture the caller's own.

-- A pool's main model, which answers where none is named, is cdn or else the first by name.
CREATE VIEW _ogive.named_pool_models AS
SELECT t.*, p.name AS pool_name,
       row_number() OVER (PARTITION BY t.pool ORDER BY t.model != 'cdn', t.model) = 1 AS is_main
FROM _ogive.pool_models t
JOIN _ogive.pools p ON p.pool = t.pool;

CREATE VIEW _ogive.extents AS
SELECT p.pool, sum(t.games) AS games, min(t.first_time_key) AS first_time_key,
       max(t.last_time_key) AS last_time_key
FROM _ogive.pools p LEFT JOIN _ogive.partitions t ON t.pool = p.pool
GROUP BY p.pool;

-- One row for each model, player and game, with the skill after it.
CREATE VIEW _ogive.played AS
SELECT h.model, h.pool, h.player, h.game, h.mean, h.sd, g.position, g.time_key, g.mode
FROM _ogive.history h
JOIN _ogive.games g ON g.game = h.game;

-- The skill in each game: as it was rated then, or in hindsight.
CREATE MACRO _ogive.careers(in_hindsight) AS TABLE
SELECT h.model, h.pool, h.player, h.game, h.mean, h.sd FROM _ogive.history h WHERE NOT in_hindsight
UNION ALL
SELECT 'cdn', h.pool, h.player, h.game, h.mean, h.sd FROM _ogive.hindsight_log h WHERE in_hindsight;

-- The arithmetic of `pass_time` in cdn_engine/rating/models/cdn/skill.py: each skill at its pool's
-- present or, if that is later, on the day `until`.
CREATE MACRO _ogive.aged(until) AS TABLE
WITH idle AS (
    SELECT s.*, t.drift_per_day, t.drift_cap, t.rust, t.decline, t.form_days,
           t.form_variance AS full_form_variance,
           least(greatest(greatest(t.present, until) - s.day, 0), 1e6) AS days
    FROM _ogive.skills s JOIN _ogive.pool_terms t ON t.model = s.model AND t.pool = s.pool
), faded AS (
    SELECT i.*, 1 - 1 / (1 + i.days / i.form_days * (1 + 0.5 * i.days / i.form_days)) AS lost
    FROM idle i
), renewed AS (
    SELECT f.*, f.sd * f.sd + greatest(f.lost * (
        (2 - f.lost) * f.full_form_variance + f.lost * f.form_variance - 2 * f.form_covariance
    ), 0) AS variance
    FROM faded f
)
SELECT r.*,
       r.mean - r.lost * r.form - r.rust * r.days / (r.days + 365) - r.decline * r.days / 365
           AS aged_mean,
       r.variance + greatest(least(r.drift_per_day * r.days, r.drift_cap - r.variance), 0)
           AS aged_variance
FROM renewed r;

-- `_mean` and `_sd` are those of `skills`. The `_solo` columns are the player's row of a forecast
-- at the pool's present, put together as cdn_engine/rating/duels.py says.
CREATE VIEW _ogive.present AS
SELECT s.model AS _model, m.is_main AS _is_main, m.pool_name AS _pool, s.pool AS _pool_code,
       n.name AS _player, s.mean AS _mean, s.sd AS _sd, t.grid::DOUBLE[] AS _grid,
       s.cdf::DOUBLE[] AS _cdf, s.aged_mean AS _aged_mean, s.aged_variance AS _aged_variance,
       s.solo_mean + (s.aged_mean - s.mean) AS _solo_mean,
       s.solo_variance + t.doubt * (s.aged_variance - s.sd * s.sd) AS _solo_variance,
       s.home_mean - s.solo_mean + t.home AS _home, t.draw AS _draw,
       least(
           s.solo_mishap * t.dnf * exp(-t.dnf_skill * least(greatest(s.aged_mean - t.level, -5), 5)),
           0.95e0
       ) AS _mishap,
       t.doubt AS _doubt, t.sharpness AS _sharpness, s.slot AS _slot, s.loading AS _loading,
       s.component AS _component
FROM _ogive.aged(NULL::DOUBLE) s
JOIN _ogive.pool_terms t ON t.model = s.model AND t.pool = s.pool
JOIN _ogive.named_pool_models m ON m.model = s.model AND m.pool = s.pool
JOIN _ogive.players n ON n.pool = s.pool AND n.alias = s.player;

-- Old clients would take any one row of a subquery that has several.
CREATE MACRO _ogive.the_only(value, found) AS
    CASE WHEN found > 1 THEN error('Several pools have these players; add pool := ''NAME''.')
         ELSE value END;

CREATE MACRO _ogive.dated(time_key) AS CASE WHEN time_key < (1::BIGINT << 62) THEN time_key END;

CREATE MACRO _ogive.first_time_key(t) AS
    CASE WHEN typeof(t) = 'TIMESTAMP WITH TIME ZONE' THEN epoch_us(t::TIMESTAMPTZ)
         WHEN regexp_matches(t::VARCHAR, ':[0-9.]+ ?[+-][0-9:]+ *$') THEN epoch_us(t::TIMESTAMPTZ)
         ELSE epoch_us(t::TIMESTAMP) END;

-- A date stands for its whole day.
CREATE MACRO _ogive.last_time_key(t) AS
    _ogive.first_time_key(t) + CASE WHEN length(t::VARCHAR) <= 10 THEN 86399999999 ELSE 0 END;
