-- Games and players, as the pages of the site show them.

-- name: at_positions
SELECT game FROM _ogive.positions WHERE pool = $pool AND position >= $start AND position < $stop;

-- name: with_id
SELECT game FROM _ogive.games WHERE pool = $pool AND game_id = $game_id;

-- name: of_players
-- The latest games of each player, after passing over some.
SELECT n.name, h.game
FROM _ogive.played h JOIN _ogive.players n ON n.pool = h.pool AND n.alias = h.player
WHERE h.model = $model AND h.pool = $pool AND n.name IN (SELECT unnest($players::VARCHAR[]))
QUALIFY row_number() OVER (PARTITION BY h.player ORDER BY h.position DESC) BETWEEN $skip + 1 AND $skip + $games
ORDER BY h.position DESC;

-- name: participants
-- A row for each participant of the `chosen` games, with the skill after their game before.
WITH present AS MATERIALIZED (
    FROM _ogive.participants WHERE game IN (SELECT game FROM chosen)
), careers AS (
    -- The OFFSET keeps the planner from joining all history to its games first, which is slow.
    SELECT game, player, mean, sd FROM _ogive.history
    WHERE model = $model AND pool = $pool AND player IN (SELECT player FROM present) OFFSET 0
), steps AS (
    SELECT h.*, g.game_id, g.played_at, g.position, g.mode, g.variant,
           lag(h.mean) OVER earlier AS mean_before, lag(h.sd) OVER earlier AS sd_before,
           (_ogive.dated(g.time_key) - lag(g.time_key) OVER earlier) / 864e8 AS idle_days
    FROM careers h JOIN _ogive.games g ON g.game = h.game
    WINDOW earlier AS (PARTITION BY h.player ORDER BY g.position)
)
SELECT s.game, h.game_id, h.played_at, h.position, m.name AS mode, v.name AS variant,
       l.lower_is_better, s.side, s.rank, s.team_score, s.home, s.player, s.name, s.score, s.weight,
       s.dnf, f.mean AS team_mean, f.variance, f.draw, f.mishap, h.mean_before, h.sd_before, h.mean,
       h.sd, h.idle_days
FROM present s
JOIN steps h ON h.game = s.game AND h.player = s.player
JOIN _ogive.game_log l ON l.game = s.game
JOIN _ogive.forecasts f ON f.model = $model AND f.game = s.game AND f.side = s.side
JOIN _ogive.names m ON m.kind = 'mode' AND m.pool = $pool AND m.code = h.mode
JOIN _ogive.names v ON v.kind = 'variant' AND v.pool = $pool AND v.code = h.variant
ORDER BY h.position DESC, s.rank, s.side, s.participant;

-- name: seeded
SELECT DISTINCT n.player, n.name FROM _ogive.starting_skills s
JOIN _ogive.codes c ON c.kind = 'alias' AND c.pool = s.pool AND c.name = s.player
JOIN _ogive.players n ON n.pool = c.pool AND n.alias = c.code
WHERE s.pool = $pool AND n.name IN (SELECT unnest($players::VARCHAR[]));

-- name: last_skills
SELECT n.name, arg_max(h.mean, h.position), arg_max(h.sd, h.position), _ogive.dated(max(h.time_key))
FROM _ogive.played h JOIN _ogive.players n ON n.pool = h.pool AND n.alias = h.player
WHERE h.model = $model AND h.pool = $pool AND n.name IN (SELECT unnest($players::VARCHAR[]))
GROUP BY n.name;

-- name: results
-- How each player's latest games ended, oldest first, and how all their games did.
WITH own AS MATERIALIZED (
    SELECT s.name, s.game, s.side, s.rank, g.position
    FROM _ogive.participants s JOIN _ogive.games g ON g.game = s.game
    WHERE s.pool = $pool AND s.name IN (SELECT unnest($players::VARCHAR[]))
      AND ($mode::VARCHAR IS NULL OR g.mode IN (
          SELECT code FROM _ogive.codes WHERE kind = 'mode' AND pool = $pool AND name = $mode
      ))
    QUALIFY $whole OR row_number() OVER (PARTITION BY s.name ORDER BY g.position DESC) <= $latest
), placed AS (
    SELECT o.name, o.position, 1 + count(*) AS teams, 1 + count(*) FILTER (t.rank < o.rank) AS place,
           count(*) FILTER (t.rank = o.rank) AS tied
    FROM own o JOIN _ogive.participant_log t
        ON t.game = o.game AND t.participant = t.side AND t.side != o.side
    GROUP BY o.name, o.position
)
SELECT name, list([place, tied, teams] ORDER BY position DESC)[:$latest] AS latest,
       count(*) FILTER (place = 1 AND tied = 0) AS won, count(*) FILTER (place = 1 AND tied > 0) AS drawn,
       count(*) FILTER (place > 1) AS lost, max(teams) AS largest_field
FROM placed GROUP BY name;

-- name: curves
-- A player's games are cut into at most so many runs, and the last of each run stands for it.
WITH played AS (
    SELECT n.name, h.time_key, h.mean, h.sd, r.mean AS revised, row_number() OVER own AS number,
           ntile($points) OVER own AS run
    FROM _ogive.played h JOIN _ogive.players n ON n.pool = h.pool AND n.alias = h.player
    LEFT JOIN _ogive.hindsight_log r ON r.game = h.game AND r.player = h.player
    WHERE h.model = $model AND h.pool = $pool AND n.name IN (SELECT unnest($players::VARCHAR[]))
    WINDOW own AS (PARTITION BY h.player ORDER BY h.position)
), runs AS (
    SELECT name, max(number) AS number, max(time_key) AS time_key, arg_max(mean, number) AS mean,
           arg_max(sd, number) AS sd, arg_max(revised, number) AS revised,
           max({rating: conservative_rating(mean, sd), time_key: time_key}) AS peak
    FROM played GROUP BY name, run
)
SELECT name, number, time_key, mean, sd, revised, peak.rating, peak.time_key FROM runs ORDER BY name, number;

-- name: rivals
-- The opponents whom each player has met most often.
SELECT me.name, s.name AS rival, count(*) FILTER (me.rank < s.rank) AS won,
       count(*) FILTER (me.rank = s.rank) AS drawn, count(*) FILTER (me.rank > s.rank) AS lost
FROM _ogive.participants me JOIN _ogive.positions o ON o.game = me.game
JOIN _ogive.participants s ON s.game = me.game AND s.side != me.side
WHERE me.pool = $pool AND me.name IN (SELECT unnest($players::VARCHAR[]))
GROUP BY me.name, s.name
QUALIFY row_number() OVER (PARTITION BY me.name ORDER BY count(*) DESC, max(o.position) DESC, s.name) <= $most
ORDER BY me.name, count(*) DESC, s.name;

-- name: best_wins
-- The highest rated teams that each player has finished ahead of, each team and each game once.
WITH beaten AS (
    SELECT me.name, me.game, list(s.name ORDER BY s.name) AS opponents,
           round(avg(conservative_rating(h.mean, h.sd)), 6) AS rating
    FROM _ogive.participants me
    JOIN _ogive.participants s ON s.game = me.game AND s.rank > me.rank
    JOIN _ogive.history h ON h.model = $model AND h.game = s.game AND h.player = s.player
    WHERE me.pool = $pool AND me.name IN (SELECT unnest($players::VARCHAR[]))
    GROUP BY me.name, me.game, s.side
    HAVING NOT bool_and(s.dnf)
), best_of_game AS (
    FROM beaten QUALIFY row_number() OVER (PARTITION BY name, game ORDER BY rating DESC, opponents) = 1
), best_against AS (
    FROM best_of_game QUALIFY row_number() OVER (PARTITION BY name, opponents ORDER BY rating DESC, game) = 1
)
SELECT b.name, b.opponents, b.rating, g.game_id, g.played_at
FROM best_against b JOIN _ogive.games g ON g.game = b.game
QUALIFY row_number() OVER (PARTITION BY b.name ORDER BY b.rating DESC, g.position) <= $most
ORDER BY b.name, b.rating DESC, g.position;

-- name: matching
-- The players whose names hold some text, whatever its capitals and accents.
SELECT n.name FROM _ogive.skills s JOIN _ogive.players n ON n.pool = s.pool AND n.alias = s.player
WHERE s.model = $model AND s.pool = $pool
  AND contains(strip_accents(lower(n.name)), strip_accents(lower($text)))
ORDER BY lower(n.name) = lower($text) DESC, conservative_rating(s.mean, s.sd) DESC, n.name LIMIT $most;

-- name: regulars
-- The players who have played most lately.
SELECT n.name FROM _ogive.skills s JOIN _ogive.players n ON n.pool = s.pool AND n.alias = s.player
WHERE s.model = $model AND s.pool = $pool
ORDER BY s.last_time_key DESC NULLS LAST, s.games DESC, n.name LIMIT $most;

-- name: has_home
SELECT coalesce(bool_or(home), false) FROM _ogive.participant_log WHERE pool = $pool;
