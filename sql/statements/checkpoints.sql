-- name: positions
SELECT position FROM _ogive.checkpoints WHERE pool_model = $pool_model AND player = -1 ORDER BY position;

-- name: shared
SELECT data FROM _ogive.checkpoints
WHERE pool_model = $pool_model AND position = $position AND player < 0 ORDER BY player DESC;

-- name: players
-- The rows are chosen first, so that no other row's data is read.
SELECT player, data FROM _ogive.checkpoints WHERE rowid IN (
    SELECT arg_max(rowid, position) FROM _ogive.checkpoints SEMI JOIN wanted USING (player)
    WHERE pool_model = $pool_model AND position <= $position GROUP BY player
);

-- name: merge
-- A row that no later one replaces keeps its position, and is found from the later checkpoint.
DELETE FROM _ogive.checkpoints c USING (
    SELECT player, max(position) AS latest FROM _ogive.checkpoints
    WHERE pool_model = $pool_model AND position > $earlier AND position <= $position GROUP BY player
) l
WHERE c.pool_model = $pool_model AND c.position > $earlier AND c.position < $position
  AND c.player = l.player AND (c.position < l.latest OR c.player < 0);

-- name: drop_after
DELETE FROM _ogive.checkpoints WHERE pool_model = $pool_model AND position > $position;

-- name: format_1
SELECT piece FROM _ogive.format_1_checkpoints WHERE model = $model AND pool = $pool
QUALIFY part = max(part) OVER () ORDER BY i;
