-- Compares games that have no ids with those of earlier sources (pipeline/intake/lineage.py).

-- name: forerunners
-- Undated games agree by chance more easily, so more must, and in the same places in the file.
WITH bare AS NOT MATERIALIZED (
    SELECT game, source, digest, undated(moment) AS undated,
           CASE WHEN undated(moment) THEN ordinal ELSE moment END AS place
    FROM _ogive.game_log WHERE game_id IS NULL
), shared AS (
    SELECT source, count(*) AS kept, bool_or(undated) AS undated
    FROM (FROM bare WHERE game < $first_new)
    SEMI JOIN (FROM bare WHERE game >= $first_new) USING (undated, place, digest)
    GROUP BY source
    HAVING count(DISTINCT (digest, CASE WHEN NOT undated THEN place END))
        >= CASE WHEN bool_or(undated) THEN 5 ELSE 2 END
)
SELECT source, shared.undated FROM _ogive.game_log JOIN shared USING (source)
GROUP BY source, shared.undated, kept HAVING count(*) - kept <= greatest(1, kept / 10)
ORDER BY kept DESC, source DESC;

-- name: left_behind
-- The forerunner's games that the new source lacks, though it goes back that far.
WITH fresh AS (SELECT moment, digest FROM _ogive.game_log WHERE game >= $first_new)
SELECT made_up_id FROM _ogive.game_log g JOIN _ogive.positions USING (game)
ANTI JOIN fresh USING (moment, digest)
WHERE source = $source AND made_up_id IS NOT NULL AND g.moment >= (SELECT min(moment) FROM fresh)
ORDER BY position;

-- name: doubts
-- Needs `matched` and `withdrawn` (reread.sql). Dates tell versions from batches, unless all the
-- games are undated or of one instant.
WITH lost AS (SELECT count(*) AS games FROM withdrawn)
SELECT bool_and(bare) AND count(ordinal) = 0 AND any_value(lost.games) = 0,
       bool_and(bare) AND count(DISTINCT anchor(old_moment)) = 1
           AND any_value(lost.games) >= least(count(*), greatest(2, count(*) / 10))
FROM matched, lost WHERE game IS NOT NULL;

-- name: spellings
SELECT spelling FROM _ogive.seat_log JOIN _ogive.game_log USING (game)
WHERE source = $source ORDER BY ordinal, seat LIMIT $most;

-- name: old_digests
SELECT old_digest FROM matched WHERE game IS NOT NULL ORDER BY old_ordinal LIMIT $most;

-- name: new_digests
SELECT digest FROM matched WHERE ordinal IS NOT NULL ORDER BY ordinal LIMIT $most;
