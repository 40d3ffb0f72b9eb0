-- Decides which logged games count, building the temporary table `verdicts`.

-- name: start
CREATE OR REPLACE TEMP TABLE verdicts (game BIGINT, reason VARCHAR);

-- name: supersede
-- Of a game's versions in several sources the latest to arrive decides the content. Of those with
-- that content the earliest counts, so that a repeat changes nothing; but where there is no id the
-- source that is first by name, since that fixes the order, which must not depend on arrival.
INSERT INTO verdicts
WITH log AS NOT MATERIALIZED (
    SELECT *, CASE WHEN game_id IS NULL THEN hash(time_key, content_hash) ELSE hash(pool, game_id) END AS bucket
    FROM _ogive.game_log
), contested AS (
    SELECT bucket FROM log
    WHERE bucket IN (
        SELECT bucket FROM log WHERE game >= $first_new
        UNION ALL
        SELECT bucket FROM log WHERE game IN (SELECT game FROM _ogive.excluded WHERE reason = 'superseded')
    )
    GROUP BY bucket HAVING count(*) > 1
), versions AS (
    SELECT *, CASE WHEN game_id IS NULL THEN [
        time_key, content_hash, row_number() OVER (PARTITION BY source, time_key, content_hash ORDER BY ordinal)
    ]::HUGEINT[] END AS bare_key, CASE WHEN NOT undated(time_key) THEN time_key END AS dated
    FROM log WHERE bucket IN (SELECT bucket FROM contested)
), judged AS (
    SELECT *, (content_hash, dated) IS NOT DISTINCT FROM
        arg_max((content_hash, dated), game) OVER (PARTITION BY pool, game_id, bare_key) AS current
    FROM versions JOIN source_order USING (source)
)
SELECT game, 'superseded' FROM judged
QUALIFY row_number() OVER (
    PARTITION BY pool, game_id, bare_key
    ORDER BY current DESC, CASE WHEN game_id IS NULL THEN source_rank END, game
) > 1;

-- name: new_superseded
-- New versions that lost, and old ones that lost to other content; and how many of those lost to
-- a game with both another time and other content.
WITH lost AS (
    SELECT g.* FROM verdicts v JOIN _ogive.game_log g USING (game)
    WHERE v.game NOT IN (SELECT game FROM _ogive.excluded WHERE reason = 'superseded')
)
SELECT count(*) FILTER (edited OR moved), count(*) FILTER (edited AND moved) FROM (
    SELECT w.content_hash != lost.content_hash AS edited,
           w.time_key != lost.time_key AND NOT (undated(w.time_key) AND undated(lost.time_key)) AS moved
    FROM lost JOIN _ogive.game_log w USING (pool, game_id)
    WHERE w.game NOT IN (SELECT game FROM verdicts)
);

-- name: distinct_games
SELECT (SELECT count(*) FROM _ogive.game_log)
     - (SELECT count(*) FROM _ogive.excluded WHERE reason = 'superseded');

-- name: void
INSERT INTO verdicts
SELECT game, 'void' FROM (
    SELECT game FROM _ogive.game_log g
    SEMI JOIN _ogive.voids v ON v.content_hash IS NULL AND v.pool = g.pool AND v.game_id = g.game_id
    UNION ALL
    SELECT game FROM (
        SELECT game, anchor(time_key) AS anchor, content_hash,
               row_number() OVER (PARTITION BY source, anchor(time_key), content_hash ORDER BY ordinal) AS occurrence
        FROM _ogive.game_log
        WHERE game_id IS NULL AND content_hash IN (SELECT content_hash FROM _ogive.voids)
    ) SEMI JOIN _ogive.voids USING (anchor, content_hash, occurrence)
)
WHERE game NOT IN (SELECT game FROM verdicts);

-- name: clash
INSERT INTO verdicts
SELECT DISTINCT game, 'clash' FROM _ogive.participant_log JOIN aliases USING (pool, alias)
WHERE game NOT IN (SELECT game FROM verdicts)
GROUP BY game, player HAVING count(*) > 1;

-- name: apply
UPDATE _ogive.pools p SET replan_from = least(p.replan_from, changed.time_key)
FROM (
    SELECT pool, min(time_key) AS time_key FROM (
        SELECT pool, time_key FROM _ogive.game_log
        WHERE game >= $first_new AND game NOT IN (SELECT game FROM verdicts)
        UNION ALL
        SELECT pool, time_key FROM _ogive.game_log WHERE game IN (
            SELECT game FROM (SELECT game FROM verdicts UNION ALL SELECT game FROM _ogive.excluded)
            WHERE game < $first_new GROUP BY game HAVING count(*) = 1
        )
    ) GROUP BY pool
) changed
WHERE changed.pool = p.pool;

DELETE FROM _ogive.excluded;
INSERT INTO _ogive.excluded FROM verdicts;

-- name: clashes
SELECT count(*) FROM _ogive.excluded WHERE reason = 'clash';

-- name: look_alikes
-- New games with no id whose time and players are those of a game from another source.
WITH fresh AS (
    SELECT pool, time_key FROM _ogive.game_log WHERE game >= $first_new AND game_id IS NULL
), shared AS (
    SELECT pool, time_key FROM _ogive.game_log SEMI JOIN fresh USING (pool, time_key)
    WHERE game NOT IN (SELECT game FROM _ogive.excluded)
    GROUP BY pool, time_key HAVING min(source) != max(source)
), line_ups AS (
    SELECT g.game, g.source, g.pool, g.time_key, bit_xor(hash(s.alias)) AS players
    FROM _ogive.game_log g SEMI JOIN shared USING (pool, time_key)
    JOIN _ogive.participant_log s ON s.game = g.game
    WHERE g.game NOT IN (SELECT game FROM _ogive.excluded)
    GROUP BY ALL
)
SELECT count(*) FROM (
    SELECT 1 FROM line_ups GROUP BY pool, time_key, players
    HAVING min(source) != max(source) AND max(game) >= $first_new
);
