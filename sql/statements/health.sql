-- name: freshness
SELECT (SELECT coalesce(sum(games), 0)::BIGINT FROM _ogive.partitions) AS games,
       (SELECT make_timestamp(max(last_time_key)) FROM _ogive.partitions WHERE last_time_key < (1::BIGINT << 62))
           AS last_played_at,
       (SELECT max(finished_at) FROM _ogive.runs WHERE added > 0) AS last_added_at,
       (SELECT max(evaluated_at) FROM _ogive.evaluations) AS last_evaluated_at,
       (SELECT count(*) FROM _ogive.faults) AS rejects;

-- name: unreadable
SELECT s.name, r.reason FROM _ogive.rejects r JOIN _ogive.sources s USING (source)
WHERE r.line IS NULL ORDER BY s.name;

-- name: arrivals
-- When games last came from the sources whose names start so, for how long they have come, and the
-- longest gap of the last 90 days. $quoted is how such a name starts in JSON. All in seconds.
WITH arrivals AS (
    SELECT epoch(finished_at) AS time, time - lag(time) OVER (ORDER BY run_id) AS gap
    FROM _ogive.runs WHERE added > 0 AND contains(inputs, $quoted)
)
SELECT max(time), max(time) - min(time),
       max(gap) FILTER (time > (SELECT max(time) FROM arrivals) - 90 * 86400)
FROM arrivals;

-- name: since
SELECT coalesce(sum(added), 0)::BIGINT AS added, coalesce(sum(corrected), 0)::BIGINT AS corrected,
       coalesce(sum(withdrawn + voided), 0)::BIGINT AS removed
FROM _ogive.runs WHERE finished_at > $time;

-- name: upsets
-- For each pool's main model and each window, the latest decided games against those before them.
-- In a larger field each team is paired with the next by name, which is as good as by chance.
WITH latest AS (
    SELECT o.game, o.position, m.pool_model, m.pool_name AS pool
    FROM _ogive.positions o JOIN _ogive.named_pool_models m USING (pool)
    WHERE m.is_main AND o.position >= m.rated - 5 * list_max($windows)
), teams AS (
    SELECT l.pool, l.position, sign(lead(p.rank) OVER field - p.rank) AS won,
           (f.mean - lead(f.mean) OVER field) / sqrt(f.variance + lead(f.variance) OVER field) AS gap
    FROM latest l JOIN _ogive.forecast_log f USING (game, pool_model)
    JOIN _ogive.participant_log p ON p.game = l.game AND p.participant = f.side
    WINDOW field AS (PARTITION BY l.game ORDER BY f.side)
), games AS (
    SELECT pool, avg((1 - sign(gap * won)) / 2) AS upset, upset - avg(normal_cdf(-abs(gap))) AS surprise,
           row_number() OVER (PARTITION BY pool ORDER BY position DESC) AS age
    FROM teams WHERE won != 0 GROUP BY pool, position
)
SELECT pool, size AS games, count(*) - size AS earlier_games,
       avg(upset) FILTER (age <= size) AS latest, avg(upset) FILTER (age > size) AS earlier,
       avg(surprise) FILTER (age <= size) - avg(surprise) FILTER (age > size) AS rise_in_surprise,
       var_samp(surprise) AS variance
FROM games JOIN (SELECT unnest($windows) AS size) ON age <= 5 * size
GROUP BY pool, size HAVING count(*) >= 2 * size;
