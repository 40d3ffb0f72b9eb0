-- name: known
-- Since format 2, every file and web address has a cursor, and its rejects may be fixtures.
SELECT s.* EXCLUDE (turn), coalesce(fingerprints, []) AS former_fingerprints, coalesce(names, []) AS former_names,
       cursor IS NULL AND NOT starts_with(name, 's3://') AND source IN (
           SELECT source FROM _ogive.rejects WHERE line IS NOT NULL
       ) AS predates_fixtures
FROM _ogive.sources s LEFT JOIN (
    SELECT source, list(fingerprint) AS fingerprints, list(DISTINCT name) AS names FROM _ogive.versions GROUP BY source
) USING (source) ORDER BY turn;

-- name: names
SELECT source, name FROM _ogive.sources;

-- name: save
-- A source that is followed has a new version every second, so only the last 1,000 are kept.
INSERT INTO _ogive.versions
SELECT source, fingerprint, name FROM _ogive.sources WHERE source = $source AND description IS NOT NULL;
DELETE FROM _ogive.versions WHERE rowid IN (
    SELECT rowid FROM _ogive.versions WHERE source = $source ORDER BY rowid DESC OFFSET 1000
);
DELETE FROM _ogive.sources WHERE source = $source;
INSERT INTO _ogive.sources
SELECT $source, $name, $stamp, $fingerprint, $options, $description, coalesce(max(turn), 0) + 1,
       $cursor, $games, $kept, $doubtful
FROM _ogive.sources;

-- name: add_version
INSERT INTO _ogive.versions VALUES ($source, $fingerprint, $name);

-- name: forget
DELETE FROM _ogive.sources WHERE source = $source;
DELETE FROM _ogive.versions WHERE source = $source;
DELETE FROM _ogive.voids WHERE anchor = (1::BIGINT << 62) + ($source::BIGINT << 32);

-- name: clear_rejects
DELETE FROM _ogive.rejects WHERE source = $source;

-- name: clear_rejects_of
DELETE FROM _ogive.rejects WHERE source = $source AND game_id IN (FROM named);

-- name: reject_whole
INSERT INTO _ogive.rejects (source, reason) VALUES ($source, $reason);

-- name: first_reject
SELECT reason FROM _ogive.rejects ORDER BY source, line LIMIT 1;

-- name: shared_instants
-- Within an instant, games without ids are ordered by the name of their source.
SELECT pool, time_key FROM _ogive.game_log
SEMI JOIN (FROM _ogive.game_log WHERE source != $source AND game_id IS NULL) USING (pool, time_key)
WHERE source = $source AND game_id IS NULL;

-- name: pools
SELECT name, pool FROM _ogive.pools ORDER BY pool;

-- name: add_pool
INSERT INTO _ogive.pools (pool, name, ordered, rerate) VALUES ($pool, $name, 0, false);

-- name: codes
SELECT pool, name, code FROM _ogive.codes SEMI JOIN wanted USING (pool, name) WHERE kind = $kind;

-- name: few_aliases
SELECT count(*) <= $most FROM _ogive.players;

-- name: known_players
-- A name that was merged into another has no games of its own.
SELECT c.name AS player, coalesce(max(s.games), 0) AS games
FROM _ogive.players p
JOIN _ogive.codes c ON c.kind = 'alias' AND c.pool = p.pool AND c.code = p.alias
LEFT JOIN _ogive.skills s ON s.pool = p.pool AND s.player = p.alias
WHERE $is_small GROUP BY c.name ORDER BY games DESC, player;

-- name: last_codes
SELECT pool, max(code) FROM _ogive.codes WHERE kind = $kind GROUP BY pool;

-- name: listed
FROM sources ORDER BY source, games;
