-- Compares a source as it is now (the temporary table `incoming`) with its games in the log.
-- A game that has left the file but is kept has a negative ordinal.

-- name: start
CREATE OR REPLACE TEMP TABLE incoming (
    pool INTEGER, moment BIGINT, game_id VARCHAR, digest UBIGINT, ordinal BIGINT, line BIGINT,
    players BIGINT
);

-- name: match
-- A kept game may come back, but if it is undated nothing tells that from a rematch.
CREATE OR REPLACE TEMP TABLE matched AS
WITH logged AS (
    SELECT game, pool, moment, game_id, digest, ordinal, line
    FROM _ogive.game_log WHERE source = $source
), old_bare AS (
    SELECT *, CASE WHEN ordinal >= 0 OR NOT undated(moment) THEN row_number() OVER (
        PARTITION BY anchor(moment), digest ORDER BY ordinal < 0, ordinal
    ) END AS occurrence
    FROM logged WHERE game_id IS NULL
), new_bare AS (
    SELECT *, row_number() OVER (PARTITION BY anchor(moment), digest ORDER BY ordinal) AS occurrence
    FROM incoming WHERE game_id IS NULL
)
SELECT o.game, o.pool, o.moment AS old_moment, o.ordinal AS old_ordinal, o.line AS old_line,
       n.moment, n.ordinal, n.line, o.digest AS old_digest, n.digest, n.players, false AS bare
FROM (FROM logged WHERE game_id IS NOT NULL) o
FULL JOIN (FROM incoming WHERE game_id IS NOT NULL) n ON o.pool = n.pool AND o.game_id = n.game_id
UNION ALL
SELECT o.game, o.pool, o.moment, o.ordinal, o.line, n.moment, n.ordinal, n.line, o.digest, n.digest,
       n.players, true
FROM old_bare o
FULL JOIN new_bare n
    ON anchor(o.moment) = anchor(n.moment) AND o.digest = n.digest AND o.occurrence = n.occurrence;

CREATE OR REPLACE TEMP TABLE gone AS FROM matched WHERE ordinal IS NULL AND old_ordinal >= 0;

-- Those that a new game resembles: in its players and time, also where a time of day has been
-- added or cut; in all but the year; or in all but having an id.
CREATE OR REPLACE TEMP TABLE mended AS
WITH fresh AS (FROM matched WHERE game IS NULL AND NOT undated(moment)), line_ups AS (
    SELECT game, old_moment, sum((spelling + 1::BIGINT) * (spelling + 40503) % 2147483647) AS players
    FROM gone JOIN _ogive.seat_log USING (game) WHERE bare AND NOT undated(old_moment) GROUP BY ALL
)
SELECT game FROM line_ups g SEMI JOIN fresh n ON g.players = n.players AND g.old_moment = n.moment
UNION
SELECT game FROM line_ups g SEMI JOIN fresh n
    ON g.players = n.players AND midnight(g.old_moment) = midnight(n.moment)
   AND midnight(n.moment) IN (g.old_moment, n.moment)
UNION
SELECT game FROM (FROM gone WHERE bare AND NOT undated(old_moment)) g SEMI JOIN fresh n
    ON g.old_digest = n.digest AND yearless(g.old_moment) = yearless(n.moment)
UNION
SELECT game FROM (FROM gone WHERE NOT bare) g SEMI JOIN (FROM matched WHERE game IS NULL AND bare) n
    ON g.old_digest = n.digest AND anchor(g.old_moment) = anchor(n.moment);

-- name: withdraw
-- A game that is gone from the file stays if it has an id, is older than all that the file now
-- holds, or has dropped out of a window (`first` to `last`); unless it was mended.
CREATE OR REPLACE TEMP TABLE withdrawn AS
WITH file AS (
    SELECT min(moment) AS first,
           (SELECT min(old_moment) FROM gone WHERE game NOT IN (FROM mended)) < min(moment) AS trimmed
    FROM matched
)
SELECT game, old_moment, old_ordinal FROM gone, file
WHERE $whole OR game IN (FROM mended) OR bare AND old_ordinal NOT BETWEEN $first AND $last AND (
    undated(first) OR old_moment > first OR old_moment = first AND NOT coalesce(trimmed, false)
    OR (old_ordinal, old_digest) IN (SELECT (ordinal, digest) FROM matched WHERE game IS NULL)
);

CREATE OR REPLACE TEMP TABLE keeping AS
SELECT game FROM gone WHERE game NOT IN (SELECT game FROM withdrawn);

-- name: slide
-- The games that have dropped out of a window that moves on.
CREATE OR REPLACE TEMP TABLE keeping AS
SELECT game FROM _ogive.game_log WHERE source = $source AND ordinal BETWEEN $first AND $last;

-- name: keep
-- Within an instant, the games in `keeping` go before those that are still in the file.
UPDATE _ogive.pools p SET replan_from = least(p.replan_from, changed.moment)
FROM (
    SELECT pool, min(moment) AS moment FROM (
        SELECT pool, moment FROM _ogive.game_log
        WHERE source = $source AND game_id IS NULL AND ordinal >= 0 GROUP BY pool, moment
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
SELECT game, source, pool, moment, digest, ordinal FROM _ogive.game_log g
SEMI JOIN (FROM gone SEMI JOIN withdrawn USING (game)) w
    ON w.old_moment = g.moment AND w.old_digest = g.digest
ANTI JOIN matched m ON m.moment = g.moment AND m.digest = g.digest
WHERE game_id IS NULL AND source != $source;

SELECT DISTINCT source FROM copies;

-- name: still_counting
-- Copies that have left their file, or whose source is `gone`, go too: nobody can edit those.
CREATE OR REPLACE TEMP TABLE keeping AS
SELECT game FROM _ogive.game_log SEMI JOIN (
    FROM copies WHERE ordinal >= 0 AND NOT list_contains($gone::INTEGER[], source)
) USING (moment, digest);

DELETE FROM copies WHERE ordinal >= 0 AND NOT list_contains($gone::INTEGER[], source);

-- name: undated_shift
-- Undated games go after those of their source that are no longer in it.
SELECT coalesce(max(old_moment) - anchor(max(old_moment)) + 1, 0) FROM matched
WHERE ordinal IS NULL AND undated(old_moment) AND game NOT IN (SELECT game FROM withdrawn);

-- name: shift
UPDATE matched SET moment = moment + $shift WHERE undated(moment);

-- name: counts
WITH edited AS (
    SELECT least(
        (SELECT count(*) FROM withdrawn w WHERE old_moment IN (SELECT moment FROM matched WHERE game IS NULL)
            OR old_ordinal IN (SELECT ordinal FROM matched WHERE game IS NULL)),
        (SELECT count(*) FROM matched WHERE game IS NULL)
    ) AS games
)
SELECT count(*) FILTER (old_digest != digest OR old_moment != moment AND NOT undated(moment))
           + any_value(edited.games),
       (SELECT count(*) FROM withdrawn) - any_value(edited.games),
       count(*) FILTER (old_digest != digest AND old_moment != moment AND NOT undated(moment)),
       least(count(*) FILTER (game IS NULL), (
           SELECT count(*) FROM withdrawn SEMI JOIN (FROM _ogive.excluded WHERE reason = 'void') USING (game)
       ))
FROM matched, edited;

-- name: wanted
SELECT ordinal FROM matched
WHERE game IS NULL OR old_digest != digest OR old_moment != moment;

-- name: apply
CREATE OR REPLACE TEMP TABLE outdated AS
SELECT game, pool, old_moment AS moment FROM matched
WHERE old_digest != digest OR old_moment != moment OR game IN (SELECT game FROM withdrawn)
UNION ALL
SELECT game, pool, moment FROM copies;

UPDATE _ogive.pools p SET replan_from = least(p.replan_from, changed.moment)
FROM (
    SELECT pool, min(moment) AS moment FROM (
        SELECT pool, moment FROM outdated WHERE game NOT IN (SELECT game FROM _ogive.excluded)
        UNION ALL
        -- Games with no id that have changed places within an instant.
        (SELECT pool, old_moment FROM matched
         WHERE bare AND game IS NOT NULL AND game NOT IN (SELECT game FROM withdrawn)
         QUALIFY coalesce(ordinal, old_ordinal) <= lag(coalesce(ordinal, old_ordinal))
             OVER (PARTITION BY pool, old_moment ORDER BY old_ordinal))
    ) GROUP BY pool
) changed
WHERE changed.pool = p.pool;

-- Of a game that was entered twice and voided once, it is the voided copy that was deleted.
DELETE FROM _ogive.voids v USING (
    SELECT anchor(old_moment) AS anchor, old_digest AS digest,
           count(*) FILTER (game IN (SELECT game FROM withdrawn)) AS deleted
    FROM matched WHERE bare AND old_digest IN (SELECT digest FROM _ogive.voids)
    GROUP BY ALL HAVING count(ordinal) > 0
) twins
WHERE v.anchor = twins.anchor AND v.digest = twins.digest AND twins.deleted > (
    SELECT count(*) FROM _ogive.voids later
    WHERE later.anchor = v.anchor AND later.digest = v.digest AND later.occurrence > v.occurrence
);

DELETE FROM _ogive.game_log WHERE game IN (SELECT game FROM outdated);
DELETE FROM _ogive.seat_log WHERE game IN (SELECT game FROM outdated);
DELETE FROM _ogive.excluded WHERE game IN (SELECT game FROM outdated);

UPDATE _ogive.game_log g SET ordinal = m.ordinal, line = m.line
FROM matched m
WHERE m.game = g.game AND m.ordinal IS NOT NULL AND (m.ordinal != m.old_ordinal OR m.line != m.old_line);

DROP TABLE incoming;
DROP TABLE matched;
