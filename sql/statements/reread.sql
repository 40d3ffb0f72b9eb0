-- Compares a source as it is now (the temporary table `incoming`) with its games in the log.

-- name: start
CREATE OR REPLACE TEMP TABLE incoming (
    pool INTEGER, moment BIGINT, game_id VARCHAR, digest UBIGINT, ordinal BIGINT, line BIGINT
);

-- name: match
CREATE OR REPLACE TEMP TABLE matched AS
WITH logged AS (
    SELECT game, pool, moment, game_id, digest, ordinal, line
    FROM _ogive.game_log WHERE source = $source
), old_bare AS (
    SELECT *, row_number() OVER (PARTITION BY anchor(moment), digest ORDER BY ordinal) AS occurrence
    FROM logged WHERE game_id IS NULL
), new_bare AS (
    SELECT *, row_number() OVER (PARTITION BY anchor(moment), digest ORDER BY ordinal) AS occurrence
    FROM incoming WHERE game_id IS NULL
)
SELECT o.game, o.pool, o.moment AS old_moment, o.ordinal AS old_ordinal, o.line AS old_line,
       n.moment, n.ordinal, n.line, o.digest AS old_digest, n.digest, false AS bare
FROM (FROM logged WHERE game_id IS NOT NULL) o
FULL JOIN (FROM incoming WHERE game_id IS NOT NULL) n ON o.pool = n.pool AND o.game_id = n.game_id
UNION ALL
SELECT o.game, o.pool, o.moment, o.ordinal, o.line, n.moment, n.ordinal, n.line, o.digest, n.digest, true
FROM old_bare o
FULL JOIN new_bare n
    ON anchor(o.moment) = anchor(n.moment) AND o.digest = n.digest AND o.occurrence = n.occurrence;

-- name: withdraw
-- A game that is gone from the file stays, since the file may have been rotated or trimmed. But
-- one with no id may have been edited into one of the new games, so it goes if it lies in the
-- time that the file still covers, or if the same record stands in its place under another date.
CREATE OR REPLACE TEMP TABLE withdrawn AS
WITH file AS (
    SELECT min(moment) AS first, max(moment) AS last, count(ordinal + game) > 0 AS overlapping,
           min(old_moment) < min(moment) AND NOT undated(min(moment)) AS trimmed
    FROM matched
)
SELECT game, old_moment, old_ordinal FROM matched gone, file
WHERE ordinal IS NULL AND ($reinterpreted OR bare AND (
    undated(old_moment) OR undated(first)
    OR (old_moment > first OR old_moment = first AND NOT trimmed) AND (old_moment <= last OR overlapping)
    OR overlapping AND (old_ordinal, old_digest) IN (
        SELECT (ordinal, digest) FROM matched WHERE game IS NULL
    )
));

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
       count(*) FILTER (old_digest != digest AND old_moment != moment AND NOT undated(moment))
FROM matched, edited;

-- name: still_counting
-- The ids of games that have left the file but count on: kept, or held by another source too.
WITH copies AS (
    SELECT g.game FROM _ogive.game_log g
    SEMI JOIN (FROM matched WHERE game IN (SELECT game FROM withdrawn)) w
        ON w.old_moment = g.moment AND w.old_digest = g.digest
    ANTI JOIN matched m ON m.moment = g.moment AND m.digest = g.digest
    WHERE g.game_id IS NULL AND EXISTS (
        SELECT 1 FROM _ogive.game_log other
        WHERE other.source != $source AND other.moment = g.moment AND other.digest = g.digest
    )
)
SELECT game_id FROM _ogive.games WHERE game IN (
    FROM copies
    UNION ALL
    SELECT game FROM matched WHERE ordinal IS NULL AND game NOT IN (SELECT game FROM withdrawn)
) ORDER BY position;

-- name: wanted
SELECT ordinal FROM matched
WHERE game IS NULL OR old_digest != digest OR old_moment != moment;

-- name: apply
CREATE OR REPLACE TEMP TABLE outdated AS
SELECT game, pool, old_moment AS moment FROM matched
WHERE old_digest != digest OR old_moment != moment OR game IN (SELECT game FROM withdrawn);

UPDATE _ogive.pools p SET replan_from = least(p.replan_from, changed.moment)
FROM (
    SELECT pool, min(moment) AS moment FROM (
        SELECT pool, moment FROM outdated WHERE game NOT IN (SELECT game FROM _ogive.excluded)
        UNION ALL
        -- Games with no id that have changed places within an instant.
        (SELECT pool, old_moment FROM matched WHERE bare AND game IS NOT NULL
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
) copies
WHERE v.anchor = copies.anchor AND v.digest = copies.digest AND copies.deleted > (
    SELECT count(*) FROM _ogive.voids later
    WHERE later.anchor = v.anchor AND later.digest = v.digest AND later.occurrence > v.occurrence
);

DELETE FROM _ogive.game_log WHERE game IN (SELECT game FROM outdated);
DELETE FROM _ogive.seat_log WHERE game IN (SELECT game FROM outdated);
DELETE FROM _ogive.excluded WHERE game IN (SELECT game FROM outdated);

UPDATE _ogive.game_log g SET ordinal = m.ordinal, line = m.line
FROM matched m
WHERE m.game = g.game AND (m.ordinal != m.old_ordinal OR m.line != m.old_line);

DROP TABLE incoming;
DROP TABLE matched;
