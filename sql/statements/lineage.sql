-- Compares games that have no ids with those of earlier sources (pipeline/intake/lineage.py).

-- name: forerunners
-- Games that are undated, or of one instant, agree by chance more easily, so more of them must.
WITH bare AS NOT MATERIALIZED (
    SELECT game, source, content_hash, undated(time_key) AS undated,
           CASE WHEN undated(time_key) THEN ordinal ELSE time_key END AS place
    FROM _ogive.game_log WHERE game_id IS NULL
), shared AS (
    SELECT source, count(*) AS kept, bool_or(undated) AS undated
    FROM (FROM bare WHERE game < $first_new)
    SEMI JOIN (FROM bare WHERE game >= $first_new) USING (undated, place, content_hash)
    GROUP BY source
    HAVING count(DISTINCT content_hash) >= 5 OR count(DISTINCT place) FILTER (NOT undated) >= 2
)
SELECT source, shared.undated FROM _ogive.game_log JOIN shared USING (source)
GROUP BY source, shared.undated, kept HAVING count(*) - kept <= greatest(1, kept / 10)
ORDER BY kept DESC, source DESC;

-- name: left_behind
-- The forerunner's games that the new source lacks, though it goes back that far.
WITH fresh AS (SELECT time_key, content_hash FROM _ogive.game_log WHERE game >= $first_new)
SELECT made_up_id FROM _ogive.game_log g JOIN _ogive.positions USING (game)
ANTI JOIN fresh USING (time_key, content_hash)
WHERE source = $source AND made_up_id IS NOT NULL AND g.time_key >= (SELECT min(time_key) FROM fresh)
ORDER BY position;

-- name: old_games
SELECT ordinal, hash(anchor(time_key), content_hash) AS key, content_hash, undated(time_key) AS undated
FROM _ogive.game_log WHERE source = $source AND ordinal >= 0 AND game_id IS NULL ORDER BY ordinal;

-- name: new_games
SELECT hash(anchor(time_key), content_hash) AS key, content_hash FROM incoming WHERE game_id IS NULL ORDER BY ordinal;

-- name: overlap
-- Needs the tables of `reread.match`.
SELECT count(*), count(ordinal), (SELECT count(*) FROM mended),
       (SELECT count(*) FROM matched WHERE game IS NULL), count(DISTINCT old_content_hash),
       count(DISTINCT old_time_key) = 1, bool_and(undated(old_time_key)), bool_and(bare),
       min(old_time_key) = (SELECT min(time_key) FROM matched)
FROM matched WHERE old_ordinal >= 0;

-- name: aliases
SELECT alias FROM _ogive.participant_log JOIN _ogive.game_log USING (game)
WHERE source = $source AND ordinal >= 0 ORDER BY ordinal, participant LIMIT $most;

-- name: not_repeated
-- The games of a file's last batch that the next has not brought again.
SELECT g.game_id FROM _ogive.games g JOIN (
    FROM _ogive.game_log l ANTI JOIN (FROM _ogive.game_log WHERE source = $next) USING (time_key, content_hash)
    WHERE l.source = $source AND l.ordinal >= 0
) USING (game) ORDER BY position;
