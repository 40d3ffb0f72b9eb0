-- Which logged games do not count. Each statement looks only at games from the number $since on.

-- name: versions
-- Of a game's versions in several sources the latest to arrive decides the content. Of those with
-- that content the earliest counts, so that a repeat changes nothing; but where there is no id the
-- source that is first by name, since that fixes the order, which must not depend on arrival.
-- Before either comes a version that has context, whose hash is odd: with an id, the latest context.
WITH without_id AS NOT MATERIALIZED (FROM _ogive.game_log WHERE game_id IS NULL), ids AS (
    SELECT pool, game_id FROM _ogive.game_log
    SEMI JOIN (FROM _ogive.game_log WHERE game >= $since) USING (pool, game_id)
    GROUP BY ALL HAVING count(*) > 1
), contents AS (
    SELECT time_key, content_hash, count(mark) = count(*) AS marked FROM without_id
    SEMI JOIN (FROM without_id WHERE game >= $since) USING (time_key, content_hash)
    GROUP BY ALL HAVING min(source) != max(source)
), versions AS (
    SELECT * FROM _ogive.game_log SEMI JOIN ids USING (pool, game_id)
    UNION ALL BY NAME
    SELECT *, (time_key, content_hash, CASE WHEN marked THEN mark END, row_number() OVER (
        PARTITION BY source, time_key, content_hash, CASE WHEN marked THEN mark END ORDER BY ordinal
    )) AS identity
    FROM without_id JOIN contents USING (time_key, content_hash)
), compared AS (
    SELECT *, content_hash != arg_max(content_hash, game) OVER same AS edited,
           least(time_key, 1::BIGINT << 62) != least(arg_max(time_key, game) OVER same, 1::BIGINT << 62) AS moved,
           coalesce(context_hash % 2 = 1 AND (game_id IS NULL OR context_hash
               = arg_max(context_hash, game) FILTER (context_hash % 2 = 1) OVER same), false) AS has_context
    FROM versions JOIN source_order USING (source) WINDOW same AS (PARTITION BY pool, game_id, identity)
)
SELECT game, edited, moved, row_number() OVER (
    PARTITION BY pool, game_id, identity
    ORDER BY edited OR moved, NOT has_context, CASE WHEN game_id IS NULL THEN source_rank END, game
) > 1 AS superseded
FROM compared;

-- name: voids
SELECT game FROM _ogive.game_log
SEMI JOIN (FROM _ogive.voids WHERE content_hash IS NULL) USING (pool, game_id) WHERE game >= $since
UNION ALL
SELECT game FROM (
    SELECT game, anchor(time_key) AS anchor, content_hash, mark,
           row_number() OVER (PARTITION BY source, anchor(time_key), content_hash ORDER BY ordinal) AS occurrence
    FROM _ogive.game_log WHERE game_id IS NULL AND content_hash IN (SELECT content_hash FROM _ogive.voids)
) g
SEMI JOIN _ogive.voids v ON (v.anchor, v.content_hash, v.occurrence) = (g.anchor, g.content_hash, g.occurrence)
    AND coalesce(v.mark = g.mark, true)
WHERE game >= $since;

-- name: clashes
SELECT DISTINCT game FROM _ogive.participant_log JOIN aliases USING (pool, alias)
WHERE game >= $since GROUP BY game, player HAVING count(*) > 1;

-- name: excluded
SELECT game, reason FROM _ogive.excluded WHERE game >= $since;

-- name: replace_excluded
DELETE FROM _ogive.excluded WHERE game IN (SELECT game FROM changed);
INSERT INTO _ogive.excluded SELECT game, reason FROM changed WHERE reason IS NOT NULL;

-- name: keys
SELECT game, pool, game_id, time_key, content_hash FROM _ogive.game_log SEMI JOIN chosen USING (game);

-- name: new_keys
SELECT game, pool, game_id, time_key, content_hash FROM _ogive.game_log
WHERE game >= $since AND game NOT IN (SELECT game FROM _ogive.excluded);

-- name: new_by_pool
SELECT pool, min(time_key) AS time_key FROM _ogive.game_log
WHERE game >= $since AND game NOT IN (SELECT game FROM _ogive.excluded) GROUP BY pool;

-- name: look_alikes
-- New games without id whose time and players are those of a game from another source.
WITH shared AS (
    SELECT pool, time_key FROM _ogive.game_log
    SEMI JOIN (FROM _ogive.game_log WHERE game >= $since AND game_id IS NULL AND mark IS NULL) USING (pool, time_key)
    WHERE game NOT IN (SELECT game FROM _ogive.excluded) GROUP BY ALL HAVING min(source) != max(source)
), line_ups AS (
    SELECT game, g.source, g.pool, g.time_key, bit_xor(hash(p.alias)) AS players
    FROM _ogive.game_log g SEMI JOIN shared USING (pool, time_key) JOIN _ogive.participant_log p USING (game)
    WHERE game NOT IN (SELECT game FROM _ogive.excluded) GROUP BY ALL
)
SELECT count(*) FROM (
    SELECT 1 FROM line_ups GROUP BY pool, time_key, players HAVING min(source) != max(source) AND max(game) >= $since
);

-- name: new_games
SELECT game FROM _ogive.game_log WHERE game >= $since AND game NOT IN (SELECT game FROM _ogive.excluded);
