-- name: loss_curves
SELECT model, position, time_key, decided, log_loss_sum
FROM _ogive.loss_curves WHERE evaluation_id = $id AND pool = $pool ORDER BY position, model;

-- name: calibration
-- Which team of a pair comes first is arbitrary, so its losses count as the other's wins.
SELECT model, outcome = 'draw' AS draw, sum(pairs), sum(forecast) / sum(pairs),
       sum(observed) / sum(pairs)
FROM _ogive.calibration WHERE evaluation_id = $id AND pool = $pool
GROUP BY model, draw, bin ORDER BY model, draw, bin;

-- name: extent
SELECT min(first_time_key), max(last_time_key) FROM _ogive.partitions;

-- name: players
-- The leaders and the movers, from one pass over the history.
WITH board AS (
    SELECT *, count(*) OVER () AS players, row_number() OVER (ORDER BY place, player) AS by_place,
           change != 0 AND coalesce(
               epoch_us(last_played_at) / 864e8 >= (
                   SELECT max(t.present) - $days FROM _ogive.pool_terms t
                   JOIN _ogive.pools p ON p.pool = t.pool WHERE p.name = $pool
               ),
               true
           ) AS moved,
           count(*) FILTER (active) OVER () AS active_players,
           count(DISTINCT component) FILTER (active) OVER () AS components
    FROM leaderboard(pool := $pool, days := $days, min_games := $min_games, active_days := $active_days)
), ranked AS (
    SELECT *, row_number() OVER (
        PARTITION BY moved, change > 0 ORDER BY abs(change) DESC, player
    ) AS by_change
    FROM board
)
SELECT place, player AS name, rating, uncertainty, change, games, last_played_at,
       conservative_rating(mean, 0) AS skill, best_place, worst_place, component, provisional,
       by_place <= $leaders AND (active OR active_players = 0) AS leads,
       coalesce(moved, false) AND by_change <= $movers AS is_mover, model, players, active_players,
       components
FROM ranked WHERE by_place <= $leaders OR moved AND by_change <= $movers
ORDER BY by_place;

-- name: skill_curves
-- A player's games are cut into at most so many runs, and the last of each run stands for it.
WITH wanted AS (
    SELECT n.pool, n.player, n.name
    FROM _ogive.players n JOIN _ogive.pools p ON p.pool = n.pool
    WHERE p.name = $pool AND n.alias = n.player AND list_contains($players, n.name)
), played AS (
    SELECT w.name, h.position, h.time_key, h.mean,
           ntile($points) OVER (PARTITION BY w.player ORDER BY h.position) AS run
    FROM _ogive.played h JOIN wanted w ON w.pool = h.pool AND w.player = h.player
    WHERE h.model = $model
)
SELECT name, max(position) AS position, max(time_key), conservative_rating(arg_max(mean, position), 0)
FROM played GROUP BY name, run ORDER BY position, name;

-- name: skill_functions
SELECT player, conservative_rating(x, 0) AS points, cdf FROM skill_functions
WHERE model = $model AND pool = $pool AND list_contains($players, player) ORDER BY player, x;

-- name: rejects
-- Every source and kind of fault gets its turn before any gets a second.
SELECT source, line, reason, left(raw, 300), count(*) OVER () FROM _ogive.faults
ORDER BY row_number() OVER (PARTITION BY source, left(reason, 20) ORDER BY line), source, line
LIMIT $most;

-- name: sources
SELECT name, fingerprint FROM _ogive.sources;

-- name: context_gains
SELECT g.context, g.gain, g.margin, c.log_loss
FROM _ogive.context_gains g JOIN _ogive.comparisons c USING (evaluation_id, pool)
WHERE evaluation_id = $id AND pool = $pool AND c.slice = 'all' AND c.model = 'cdn'
ORDER BY g.gain DESC NULLS LAST, g.context;

-- name: effects
SELECT *, count(*) OVER (PARTITION BY context) AS effects FROM effects WHERE pool = $pool
QUALIFY row_number() OVER (PARTITION BY context, kind ORDER BY abs(mean) / sd DESC, value, player) <= $most
ORDER BY context, kind, mean DESC;

-- name: challenges
SELECT model, pool, trial_games, incumbent_log_loss, challenger_log_loss FROM _ogive.challenges
WHERE coalesce(challenged_at > $after, true) AND challenged_at <= $up_to ORDER BY challenged_at DESC, pool, model LIMIT 5;
