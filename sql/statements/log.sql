-- name: next_game
SELECT coalesce(max(game) + 1, 0) FROM _ogive.game_log;

-- name: keys
-- A game that has left its file and was kept has a negative ordinal.
SELECT game, pool, game_id, time_key, content_hash, context_hash, mark, line, ordinal, ordinal < 0 AS has_left
FROM _ogive.game_log WHERE source = $source ORDER BY ordinal;

-- name: keys_of_ids
SELECT game, pool, game_id, time_key, content_hash, context_hash, mark, line, ordinal, false AS has_left
FROM _ogive.game_log SEMI JOIN named USING (game_id) WHERE source = $source ORDER BY ordinal;

-- name: aliases
SELECT game, alias FROM _ogive.participant_log
SEMI JOIN (FROM _ogive.game_log WHERE source = $source AND game_id IS NULL) USING (game);

-- name: counting
SELECT game, pool, game_id, time_key, content_hash FROM _ogive.game_log SEMI JOIN chosen USING (game)
WHERE game < $before AND game NOT IN (SELECT game FROM _ogive.excluded);

-- name: delete
DELETE FROM _ogive.game_log WHERE game IN (FROM chosen);
DELETE FROM _ogive.participant_log WHERE game IN (FROM chosen);
DELETE FROM _ogive.context_log WHERE game IN (FROM chosen);
DELETE FROM _ogive.hindsight_log WHERE game IN (FROM chosen);
DELETE FROM _ogive.excluded WHERE game IN (FROM chosen);

-- name: clear_context
DELETE FROM _ogive.context_log WHERE game IN (SELECT game FROM pairs);
UPDATE _ogive.game_log g SET context_hash = context_hash_new FROM pairs p WHERE p.game = g.game;

-- name: move
UPDATE _ogive.game_log g SET ordinal = ordinal_new, line = line_new, mark = mark_new
FROM places p WHERE p.game = g.game;

-- name: drop_voids_of_twins
-- Of a game that was entered twice and voided once, it is the voided copy that was deleted.
DELETE FROM _ogive.voids v USING (
    SELECT anchor(time_key) AS anchor, content_hash, count(lost.game) AS deleted
    FROM _ogive.game_log LEFT JOIN lost USING (game)
    WHERE source = $source AND game_id IS NULL AND content_hash IN (SELECT content_hash FROM _ogive.voids)
    GROUP BY ALL HAVING deleted < count(*)
) twins
WHERE v.anchor = twins.anchor AND v.content_hash = twins.content_hash AND twins.deleted > (
    SELECT count(*) FROM _ogive.voids later
    WHERE later.anchor = v.anchor AND later.content_hash = v.content_hash AND later.occurrence > v.occurrence
);

-- name: voided
SELECT count(*) FROM _ogive.excluded SEMI JOIN chosen USING (game) WHERE reason = 'void';

-- name: copies
-- Other sources' copies of games that a source has lost.
SELECT game, source, ordinal < 0 AS has_left FROM _ogive.game_log g
SEMI JOIN lost l ON l.time_key = g.time_key AND l.content_hash = g.content_hash AND coalesce(l.mark = g.mark, true)
ANTI JOIN (FROM _ogive.game_log WHERE source = $source) USING (time_key, content_hash);

-- name: alike
-- Those of the given sources that share a dated game with `incoming`, or a quarter of their undated
-- games; the most alike first.
SELECT source FROM _ogive.game_log g JOIN sizes USING (source)
JOIN (SELECT DISTINCT anchor(time_key) AS time, content_hash FROM incoming) i
    ON i.content_hash = g.content_hash AND i.time = least(g.time_key, 1::BIGINT << 62)
LEFT JOIN incoming in_place ON in_place.ordinal = g.ordinal AND in_place.content_hash = g.content_hash
WHERE g.ordinal >= 0 AND g.time_key >= (SELECT anchor(min(time_key)) FROM incoming)
GROUP BY source, games HAVING 4 * count(*) >= games OR NOT undated(min(g.time_key))
ORDER BY count(in_place.ordinal) DESC, count(*) DESC, source DESC LIMIT 3;

-- name: has_ids
SELECT count(*) > 0 FROM _ogive.game_log SEMI JOIN incoming USING (pool, game_id) WHERE source = $source;

-- name: undated_shift
SELECT coalesce(max(time_key - anchor(time_key) - ordinal), 0) FROM _ogive.game_log
WHERE source = $source AND ordinal >= 0 AND undated(time_key);

-- name: first_in_future
SELECT count(*), min(line), arg_min(time_key, line) FROM _ogive.game_log
WHERE game >= $first_new AND source = $source AND time_key > $time_key AND NOT undated(time_key);

-- name: save_previous
INSERT INTO _ogive.previous_games BY NAME FROM _ogive.game_log WHERE source = $source;
INSERT INTO _ogive.previous_participants BY NAME
SELECT p.*, source FROM _ogive.participant_log p JOIN _ogive.game_log USING (game) WHERE source = $source;
INSERT INTO _ogive.previous_context BY NAME
SELECT c.*, source FROM _ogive.context_log c JOIN _ogive.game_log USING (game) WHERE source = $source;

-- name: previous_numbers
SELECT min(game), max(game) FROM _ogive.previous_games WHERE source = $source;

-- name: restore_previous
INSERT INTO _ogive.game_log BY NAME
SELECT * REPLACE (game + $offset AS game) FROM _ogive.previous_games WHERE source = $source;
INSERT INTO _ogive.participant_log BY NAME
SELECT * EXCLUDE (source) REPLACE (game + $offset AS game) FROM _ogive.previous_participants WHERE source = $source;
INSERT INTO _ogive.context_log BY NAME
SELECT * EXCLUDE (source) REPLACE (game + $offset AS game) FROM _ogive.previous_context WHERE source = $source;

-- name: drop_previous
DELETE FROM _ogive.previous_context WHERE source = $source;
DELETE FROM _ogive.previous_games WHERE source = $source;
DELETE FROM _ogive.previous_participants WHERE source = $source;
