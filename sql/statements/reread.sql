-- Compares a source as it is now (the temporary table `incoming`) with its games in the log.
-- A game that has left the file but is kept has a negative ordinal.

-- name: start
CREATE OR REPLACE TEMP TABLE incoming (
    pool INTEGER, time_key BIGINT, game_id VARCHAR, content_hash UBIGINT, ordinal BIGINT, line BIGINT,
    players BIGINT
);

-- name: match
-- A kept game may come back, but if it is undated nothing tells that from a rematch.
CREATE OR REPLACE TEMP TABLE matched AS
WITH logged AS (
    SELECT game, pool, time_key, game_id, content_hash, ordinal, line
    FROM _ogive.game_log WHERE source = $source
), old_bare AS (
    SELECT *, CASE WHEN ordinal >= 0 OR NOT undated(time_key) THEN row_number() OVER (
        PARTITION BY anchor(time_key), content_hash ORDER BY ordinal < 0, ordinal
    ) END AS occurrence
    FROM logged WHERE game_id IS NULL
), new_bare AS (
    SELECT *, row_number() OVER (PARTITION BY anchor(time_key), content_hash ORDER BY ordinal) AS occurrence
    FROM incoming WHERE game_id IS NULL
)
SELECT o.game, o.pool, o.time_key AS old_time_key, o.ordinal AS old_ordinal, o.line AS old_line,
       n.time_key, n.ordinal, n.line, o.content_hash AS old_content_hash, n.content_hash, n.players, false AS bare
FROM (FROM logged WHERE game_id IS NOT NULL) o
FULL JOIN (FROM incoming WHERE game_id IS NOT NULL) n ON o.pool = n.pool AND o.game_id = n.game_id
UNION ALL
SELECT o.game, o.pool, o.time_key, o.ordinal, o.line, n.time_key, n.ordinal, n.line, o.content_hash, n.content_hash,
       n.players, true
FROM old_bare o
FULL JOIN new_bare n
    ON anchor(o.time_key) = anchor(n.time_key) AND o.content_hash = n.content_hash AND o.occurrence = n.occurrence;

CREATE OR REPLACE TEMP TABLE gone AS FROM matched WHERE ordinal IS NULL AND old_ordinal >= 0;

-- Those that a new game resembles: in its players and time, also where a time of day has been
-- added or cut; in all but the year; or in all but having an id.
CREATE OR REPLACE TEMP TABLE mended AS
WITH fresh AS (FROM matched WHERE game IS NULL AND NOT undated(time_key)), line_ups AS (
    SELECT game, old_time_key, sum((alias + 1::BIGINT) * (alias + 40503) % 2147483647) AS players
    FROM gone JOIN _ogive.participant_log USING (game) WHERE bare AND NOT undated(old_time_key) GROUP BY ALL
)
SELECT game FROM line_ups g SEMI JOIN fresh n ON g.players = n.players AND g.old_time_key = n.time_key
UNION
SELECT game FROM line_ups g SEMI JOIN fresh n
    ON g.players = n.players AND midnight(g.old_time_key) = midnight(n.time_key)
   AND midnight(n.time_key) IN (g.old_time_key, n.time_key)
UNION
SELECT game FROM (FROM gone WHERE bare AND NOT undated(old_time_key)) g SEMI JOIN fresh n
    ON g.old_content_hash = n.content_hash AND yearless(g.old_time_key) = yearless(n.time_key)
UNION
SELECT game FROM (FROM gone WHERE NOT bare) g SEMI JOIN (FROM matched WHERE game IS NULL AND bare) n
    ON g.old_content_hash = n.content_hash AND anchor(g.old_time_key) = anchor(n.time_key);

-- name: withdraw
-- A game that is gone from the file stays if it has an id, is older than all that the file now
-- holds, or has dropped out of a window (`first` to `last`); unless it was mended.
CREATE OR REPLACE TEMP TABLE withdrawn AS
WITH file AS (
    SELECT min(time_key) AS first,
           (SELECT min(old_time_key) FROM gone WHERE game NOT IN (FROM mended)) < min(time_key) AS trimmed
    FROM matched
)
SELECT game, old_time_key, old_ordinal FROM gone, file
WHERE $whole OR game IN (FROM mended) OR bare AND old_ordinal NOT BETWEEN $first AND $last AND (
    undated(first) OR old_time_key > first OR old_time_key = first AND NOT coalesce(trimmed, false)
    OR (old_ordinal, old_content_hash) IN (SELECT (ordinal, content_hash) FROM matched WHERE game IS NULL)
);

CREATE OR REPLACE TEMP TABLE keeping AS
SELECT game FROM gone WHERE game NOT IN (SELECT game FROM withdrawn);

-- name: slide
-- The games that have dropped out of a window that moves on.
CREATE OR REPLACE TEMP TABLE keeping AS
SELECT game FROM _ogive.game_log WHERE source = $source AND ordinal BETWEEN $first AND $last;

-- name: keep
-- Within an instant, the games in `keeping` go before those that are still in the file.
UPDATE _ogive.pools p SET replan_from = least(p.replan_from, changed.time_key)
FROM (
    SELECT pool, min(time_key) AS time_key FROM (
        SELECT pool, time_key FROM _ogive.game_log
        WHERE source = $source AND game_id IS NULL AND ordinal >= 0 GROUP BY pool, time_key
        HAVING max(ordinal) FILTER (game IN (FROM keeping))
            > min(ordinal) FILTER (game NOT IN (FROM keeping))
    ) GROUP BY pool
) changed
WHERE changed.pool = p.pool;

UPDATE _ogive.game_log
SET ordinal = ordinal - 1 - (SELECT max(ordinal) FROM _ogive.game_log SEMI JOIN keeping USING (game))
WHERE source = $source AND (ordinal < 0 OR game IN (FROM keeping));

-- name: renumber
UPDATE matched m SET old_ordinal = g.ordinal
FROM _ogive.game_log g WHERE g.game = m.game AND g.ordinal < 0;

-- name: any_to_keep
SELECT count(*) > 0 FROM keeping;

-- name: kept
SELECT game_id FROM _ogive.games WHERE game IN (FROM keeping) ORDER BY position;

-- name: copies
-- Other sources' copies of the games that have been edited out of this one.
CREATE OR REPLACE TEMP TABLE copies AS
SELECT game, source, pool, time_key, content_hash, ordinal FROM _ogive.game_log g
SEMI JOIN (FROM gone SEMI JOIN withdrawn USING (game)) w
    ON w.old_time_key = g.time_key AND w.old_content_hash = g.content_hash
ANTI JOIN matched m ON m.time_key = g.time_key AND m.content_hash = g.content_hash
WHERE game_id IS NULL AND source != $source;

SELECT DISTINCT source FROM copies;

-- name: still_counting
-- Copies that have left their file, or whose source is `gone`, go too: nobody can edit those.
CREATE OR REPLACE TEMP TABLE keeping AS
SELECT game FROM _ogive.game_log SEMI JOIN (
    FROM copies WHERE ordinal >= 0 AND NOT list_contains($gone::INTEGER[], source)
) USING (time_key, content_hash);

DELETE FROM copies WHERE ordinal >= 0 AND NOT list_contains($gone::INTEGER[], source);

-- name: undated_shift
-- Undated games go after those of their source that are no longer in it.
SELECT coalesce(max(old_time_key) - anchor(max(old_time_key)) + 1, 0) FROM matched
WHERE ordinal IS NULL AND undated(old_time_key) AND game NOT IN (SELECT game FROM withdrawn);

-- name: shift
UPDATE matched SET time_key = time_key + $shift WHERE undated(time_key);

-- name: counts
WITH edited AS (
    SELECT least(
        (SELECT count(*) FROM withdrawn w WHERE old_time_key IN (SELECT time_key FROM matched WHERE game IS NULL)
            OR old_ordinal IN (SELECT ordinal FROM matched WHERE game IS NULL)),
        (SELECT count(*) FROM matched WHERE game IS NULL)
    ) AS games
)
SELECT count(*) FILTER (old_content_hash != content_hash OR old_time_key != time_key AND NOT undated(time_key))
           + any_value(edited.games),
       (SELECT count(*) FROM withdrawn) - any_value(edited.games),
       count(*) FILTER (old_content_hash != content_hash AND old_time_key != time_key AND NOT undated(time_key)),
       least(count(*) FILTER (game IS NULL), (
           SELECT count(*) FROM withdrawn SEMI JOIN (FROM _ogive.excluded WHERE reason = 'void') USING (game)
       ))
FROM matched, edited;

-- name: wanted
SELECT ordinal FROM matched
WHERE game IS NULL OR old_content_hash != content_hash OR old_time_key != time_key;

-- name: apply
CREATE OR REPLACE TEMP TABLE outdated AS
SELECT game, pool, old_time_key AS time_key FROM matched
WHERE old_content_hash != content_hash OR old_time_key != time_key OR game IN (SELECT game FROM withdrawn)
UNION ALL
SELECT game, pool, time_key FROM copies;

UPDATE _ogive.pools p SET replan_from = least(p.replan_from, changed.time_key)
FROM (
    SELECT pool, min(time_key) AS time_key FROM (
        SELECT pool, time_key FROM outdated WHERE game NOT IN (SELECT game FROM _ogive.excluded)
        UNION ALL
        -- Games with no id that have changed places within an instant.
        (SELECT pool, old_time_key FROM matched
         WHERE bare AND game IS NOT NULL AND game NOT IN (SELECT game FROM withdrawn)
         QUALIFY coalesce(ordinal, old_ordinal) <= lag(coalesce(ordinal, old_ordinal))
             OVER (PARTITION BY pool, old_time_key ORDER BY old_ordinal))
    ) GROUP BY pool
) changed
WHERE changed.pool = p.pool;

-- Of a game that was entered twice and voided once, it is the voided copy that was deleted.
DELETE FROM _ogive.voids v USING (
    SELECT anchor(old_time_key) AS anchor, old_content_hash AS content_hash,
           count(*) FILTER (game IN (SELECT game FROM withdrawn)) AS deleted
    FROM matched WHERE bare AND old_content_hash IN (SELECT content_hash FROM _ogive.voids)
    GROUP BY ALL HAVING count(ordinal) > 0
) twins
WHERE v.anchor = twins.anchor AND v.content_hash = twins.content_hash AND twins.deleted > (
    SELECT count(*) FROM _ogive.voids later
    WHERE later.anchor = v.anchor AND later.content_hash = v.content_hash AND later.occurrence > v.occurrence
);

DELETE FROM _ogive.game_log WHERE game IN (SELECT game FROM outdated);
DELETE FROM _ogive.participant_log WHERE game IN (SELECT game FROM outdated);
DELETE FROM _ogive.excluded WHERE game IN (SELECT game FROM outdated);

UPDATE _ogive.game_log g SET ordinal = m.ordinal, line = m.line
FROM matched m
WHERE m.game = g.game AND m.ordinal IS NOT NULL AND (m.ordinal != m.old_ordinal OR m.line != m.old_line);

DROP TABLE incoming;
DROP TABLE matched;
