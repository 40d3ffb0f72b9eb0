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

CREATE VIEW _ogive.present AS
SELECT s.model AS _model, t.is_main AS _is_main, t.pool_name AS _pool, n.name AS _player,
       s.mean AS _mean, s.sd AS _sd, t.grid::DOUBLE[] AS _grid, s.cdf::DOUBLE[] AS _cdf,
       s.solo_mean AS _solo_mean, s.solo_variance AS _solo_variance, s.solo_draw AS _draw,
       s.solo_mishap AS _mishap, s.home_mean AS _home_mean, s.home_variance AS _home_variance
FROM _ogive.skills s
JOIN _ogive.named_pool_models t ON t.model = s.model AND t.pool = s.pool
JOIN _ogive.players n ON n.pool = s.pool AND n.alias = s.player;

-- Old clients would take any one row of a subquery that has several.
CREATE MACRO _ogive.the_only(value, found) AS
    CASE WHEN found > 1 THEN error('Several pools have these players; add pool := ''NAME''.')
         ELSE value END;

CREATE MACRO _ogive.dated(time_key) AS CASE WHEN time_key < (1::BIGINT << 62) THEN time_key END;

CREATE MACRO _ogive.first_time_key(t) AS
    CASE WHEN typeof(t) = 'TIMESTAMP WITH TIME ZONE' THEN epoch_us(t::TIMESTAMPTZ)
         ELSE epoch_us(t::TIMESTAMP) END;

-- A date stands for its whole day.
CREATE MACRO _ogive.last_time_key(t) AS
    _ogive.first_time_key(t) + CASE WHEN length(t::VARCHAR) <= 10 THEN 86399999999 ELSE 0 END;
