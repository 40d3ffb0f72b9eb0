-- name: pool_models
SELECT model, pool, pool_name, is_main FROM _ogive.named_pool_models ORDER BY pool_name, model;

-- name: labels
SELECT pool, name FROM _ogive.codes WHERE kind = $kind;

-- name: dated_pools
SELECT pool FROM _ogive.extents WHERE _ogive.dated(first_time_key) IS NOT NULL;

-- name: last_played_at
SELECT make_timestamp(round(max(present) * 864e8)::BIGINT) FROM _ogive.pool_terms WHERE pool = $pool;

-- name: played_modes
-- The most played first. Null stands for the games that have no mode.
SELECT c.name
FROM _ogive.metrics m
LEFT JOIN _ogive.codes c ON c.kind = 'mode' AND c.pool = m.pool AND c.code = m.mode
WHERE m.model = $model AND m.pool = $pool
GROUP BY c.name ORDER BY sum(m.games) DESC, c.name;

-- name: aliases
-- Lower case is case folding only for ASCII, so every other name is a candidate.
SELECT s.model, c.pool, c.name, n.player, n.name
FROM _ogive.codes c
JOIN _ogive.players n ON n.pool = c.pool AND n.alias = c.code
JOIN _ogive.skills s ON s.pool = n.pool AND s.player = n.player
WHERE c.kind = 'alias'
  AND (lower(c.name) IN (SELECT unnest($keys::VARCHAR[])) OR strlen(c.name) != length(c.name));

-- name: similar_names
SELECT n.name
FROM _ogive.players n JOIN _ogive.skills s ON s.pool = n.pool AND s.player = n.alias
WHERE list_contains($pools, n.pool)
GROUP BY n.name
ORDER BY contains(lower(n.name), $text) DESC, jaro_winkler_similarity(lower(n.name), $text) DESC,
         n.name
LIMIT 200;

-- name: listed
SELECT s.player, n.name, s.games, _ogive.dated(s.last_time_key) / 864e8 AS last_day
FROM _ogive.skills s JOIN _ogive.players n ON n.pool = s.pool AND n.alias = s.player
WHERE s.model = $model AND s.pool = $pool
ORDER BY n.name;

-- name: present
SELECT present FROM _ogive.pool_terms WHERE model = $model AND pool = $pool;

-- name: leaderboard
FROM leaderboard(
    as_of := $as_of::VARCHAR, model := $model::VARCHAR, pool := $pool::VARCHAR,
    mode := $mode::VARCHAR, min_games := $min_games::BIGINT, active_days := $active_days::DOUBLE,
    days := $days::DOUBLE, top := $top::BIGINT, context := $context::VARCHAR,
    hindsight := $hindsight::BOOLEAN
);

-- name: standing
SELECT *, (SELECT count(*) FROM _ogive.skills WHERE model = $model AND pool = $pool) AS players
FROM leaderboard(model := $model::VARCHAR, pool := $of::VARCHAR, player := $name::VARCHAR);

-- name: starting_skill
SELECT s.mean, s.sd, s.in_noise_units
FROM _ogive.starting_skills s
JOIN _ogive.codes c ON c.kind = 'alias' AND c.pool = s.pool AND c.name = s.player
JOIN _ogive.players n ON n.pool = c.pool AND n.alias = c.code
WHERE s.pool = $pool AND n.player = $player
ORDER BY lower(s.player) = lower(n.name) DESC;

-- name: curve
SELECT g.game_id, g.played_at, conservative_rating(h.mean, h.sd) AS rating,
       200 * h.sd AS uncertainty, h.mean, h.sd
FROM _ogive.history h JOIN _ogive.games g ON g.game = h.game
WHERE h.model = $model AND h.pool = $pool AND h.player = $player
ORDER BY g.position;

-- name: recent_games
-- Chances are the mean over the opponents. `result` is against the best of them.
WITH recent AS MATERIALIZED (
    SELECT h.game, h.mean, h.sd, g.game_id, g.played_at, g.position, g.mode,
           lag(h.mean, 1, $first_mean::DOUBLE) OVER earlier AS mean_before,
           lag(h.sd, 1, $first_sd::DOUBLE) OVER earlier AS sd_before,
           (_ogive.dated(g.time_key) - lag(g.time_key) OVER earlier) / 864e8 AS idle_days
    FROM _ogive.history h JOIN _ogive.games g ON g.game = h.game
    WHERE h.model = $model AND h.pool = $pool AND h.player = $player
    WINDOW earlier AS (ORDER BY g.position)
    ORDER BY g.position DESC LIMIT $games
), participants AS MATERIALIZED (
    SELECT s.*, avg(s.score) OVER team AS team_mean, bool_and(s.dnf) OVER team AS all_dnf
    FROM _ogive.participants s WHERE s.game IN (SELECT game FROM recent)
    WINDOW team AS (PARTITION BY s.game, s.side)
), teams AS MATERIALIZED (
    SELECT f.*, s.rank, s.team_score, s.all_dnf AS dnf
    FROM _ogive.forecasts f JOIN participants s ON s.game = f.game AND s.participant = f.side
    WHERE f.model = $model AND f.game IN (SELECT game FROM recent)
), pairs AS (
    SELECT a.game, a.rank AS own_rank, b.rank, b.team_score, b.dnf,
           _ogive.gap(a.mean - b.mean, a.variance + b.variance) AS gap,
           0.5e0 * (a.draw + b.draw) AS draw, a.mishap AS out_a, b.mishap AS out_b
    FROM participants me JOIN teams a ON a.game = me.game AND a.side = me.side
    JOIN teams b ON b.game = a.game AND b.side != a.side
    WHERE me.player = $player
), field AS (
    SELECT game, 1 + count(*) AS teams, 1 + count(*) FILTER (rank < own_rank) AS place,
           count(*) FILTER (rank = own_rank) AS tied, min(team_score) AS their_score,
           avg(_ogive.p_win(gap, draw, out_a, out_b)) AS p_win,
           avg(_ogive.p_draw(gap, draw, out_a, out_b)) AS p_draw,
           count(*) FILTER (NOT dnf) AS finishers,
           avg(_ogive.p_win(gap, draw, 0, 0) + 0.5 * _ogive.p_draw(gap, draw, 0, 0))
               FILTER (NOT dnf) AS share_if_finished
    FROM pairs GROUP BY game
), company AS (
    SELECT me.game,
           list(s.name ORDER BY s.participant) FILTER (s.side = me.side) AS teammates,
           list(s.name ORDER BY s.rank, s.participant) FILTER (s.side != me.side) AS opponents
    FROM participants me JOIN participants s ON s.game = me.game AND s.participant != me.participant
    WHERE me.player = $player
    GROUP BY me.game
)
SELECT r.game_id, r.played_at, m.name AS mode, coalesce(c.teammates, []) AS teammates, c.opponents,
       f.p_win, f.p_draw, greatest(1 - f.p_win - f.p_draw, 0) AS p_loss,
       CASE WHEN f.place > 1 THEN 'loss' WHEN f.tied > 0 THEN 'draw' ELSE 'win' END AS result,
       f.place, f.teams,
       printf('%.10g', me.team_score)
           || CASE WHEN f.teams = 2 THEN printf(':%.10g', f.their_score) ELSE '' END AS score,
       conservative_rating(r.mean, r.sd) AS rating,
       conservative_rating(r.mean, r.sd) - conservative_rating(r.mean_before, r.sd_before) AS change,
       r.mean, r.sd, f.tied, f.finishers, f.share_if_finished,
       me.team_score IS NOT NULL AS scored,
       (me.score - me.team_mean) * CASE WHEN g.lower_is_better THEN -1 ELSE 1 END AS lead_in_team,
       me.weight, me.dnf, coalesce(r.mean - r.mean_before, 0) AS moved,
       coalesce(r.sd_before, r.sd) AS sd_before, r.idle_days,
       EXISTS (FROM _ogive.covariances WHERE model = $model AND pool = $pool) AS joint
FROM recent r
JOIN participants me ON me.game = r.game AND me.player = $player
JOIN field f ON f.game = r.game
JOIN company c ON c.game = r.game
JOIN _ogive.game_log g ON g.game = r.game
LEFT JOIN _ogive.codes m ON m.kind = 'mode' AND m.pool = $pool AND m.code = r.mode
ORDER BY r.position DESC;

-- name: latest_run
SELECT max(run_id), max(finished_at) FROM _ogive.runs;

-- name: context_values
SELECT l.pool, l.value FROM _ogive.labels l WHERE l.context = $context;

-- name: has_offsets
SELECT count(*) > 0 FROM _ogive.effects WHERE context = $context AND player IS NOT NULL;
