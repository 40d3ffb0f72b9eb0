-- name: known
SELECT source, name, stamp, fingerprint, options, description IS NULL,
       (SELECT list(fingerprint) FROM _ogive.versions v WHERE v.source = s.source)
FROM _ogive.sources s ORDER BY turn;

-- name: names
SELECT source, name FROM _ogive.sources;

-- name: record
INSERT INTO _ogive.versions
SELECT source, fingerprint FROM _ogive.sources WHERE source = $source AND description IS NOT NULL;
DELETE FROM _ogive.sources WHERE source = $source;
DELETE FROM _ogive.rejects WHERE source = $source;
INSERT INTO _ogive.sources
SELECT $source, $name, $stamp, $fingerprint, $options, $description, coalesce(max(turn), 0) + 1
FROM _ogive.sources;

-- name: reject_whole
INSERT INTO _ogive.rejects VALUES ($source, NULL, $reason, NULL);

-- name: first_reject
SELECT reason FROM _ogive.rejects ORDER BY source, line LIMIT 1;

-- name: rename
UPDATE _ogive.sources SET name = $name, stamp = $stamp, turn = (SELECT max(turn) + 1 FROM _ogive.sources)
WHERE source = $source;
-- Games with no id are ordered, within an instant, by the name of their source.
UPDATE _ogive.pools p SET replan_from = least(p.replan_from, g.time_key)
FROM (
    SELECT pool, min(time_key) AS time_key FROM _ogive.game_log
    SEMI JOIN (FROM _ogive.game_log WHERE source != $source AND game_id IS NULL) USING (pool, time_key)
    WHERE source = $source AND game_id IS NULL GROUP BY pool
) g
WHERE g.pool = p.pool;

-- name: first_in_future
SELECT count(*), min(line), arg_min(time_key, line) FROM _ogive.game_log
WHERE game >= $first_new AND time_key > $time_key AND NOT undated(time_key);

-- name: next_game
SELECT coalesce(max(game) + 1, 0) FROM _ogive.game_log;

-- name: pools
SELECT name, pool FROM _ogive.pools ORDER BY pool;

-- name: add_pool
INSERT INTO _ogive.pools VALUES ($pool, $name, NULL, 0);

-- name: codes
SELECT pool, name, code FROM _ogive.codes WHERE kind = $kind;
