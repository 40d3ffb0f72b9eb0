-- name: days
SELECT DISTINCT floor(g.time_key / 864e8)::BIGINT AS day
FROM _ogive.games g JOIN _ogive.names m ON m.kind = 'mode' AND m.pool = g.pool AND m.code = g.mode
WHERE g.pool = $pool AND g.time_key <= least($last, (1::BIGINT << 62) - 1)
  AND ($mode::VARCHAR IS NULL OR m.name = $mode)
ORDER BY day;

-- name: played
-- A game is known by its position. A higher score is better.
SELECT g.position::BIGINT AS game, p.side, p.name AS player, p.team, p.rank, p.dnf,
       CASE WHEN l.lower_is_better THEN -p.team_score ELSE p.team_score END AS score
FROM _ogive.games g
JOIN _ogive.game_log l ON l.game = g.game
JOIN _ogive.participants p ON p.game = g.game
JOIN _ogive.names m ON m.kind = 'mode' AND m.pool = g.pool AND m.code = g.mode
WHERE g.pool = $pool AND g.time_key BETWEEN $first AND $last
  AND ($mode::VARCHAR IS NULL OR m.name = $mode)
ORDER BY g.position, p.name;

-- name: scored_draws
-- Of the latest games, the share that two sides drew with scores such as goals. Halves are chess.
SELECT coalesce(avg(is_drawn::INTEGER), 0) FROM (
    SELECT coalesce(count(DISTINCT side) = 2 AND min(rank) = max(rank) AND max(team_score) % 1 = 0, false) AS is_drawn
    FROM _ogive.participant_log
    SEMI JOIN (SELECT game FROM _ogive.positions WHERE pool = $pool ORDER BY position DESC LIMIT 2000) USING (game)
    GROUP BY game
);

-- name: active
SELECT n.name FROM _ogive.skills s
JOIN _ogive.players n ON n.pool = s.pool AND n.alias = s.player
JOIN _ogive.pool_terms t ON t.model = s.model AND t.pool = s.pool
WHERE s.model = $model AND s.pool = $pool AND coalesce(s.last_time_key / 864e8 >= t.present - $days, true)
ORDER BY s.last_time_key DESC, n.name;
