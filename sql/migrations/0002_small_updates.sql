-- The private tables take the words of docs/architecture.md.
ALTER TABLE _ogive.game_log RENAME moment TO time_key;
ALTER TABLE _ogive.game_log RENAME digest TO content_hash;
ALTER TABLE _ogive.game_log RENAME seats TO participants;
ALTER TABLE _ogive.seat_log RENAME TO participant_log;
ALTER TABLE _ogive.participant_log RENAME moment TO time_key;
ALTER TABLE _ogive.participant_log RENAME seat TO participant;
ALTER TABLE _ogive.participant_log RENAME spelling TO alias;
ALTER TABLE _ogive.voids RENAME digest TO content_hash;
ALTER TABLE _ogive.tracks RENAME TO pool_models;
ALTER TABLE _ogive.pool_models RENAME track TO pool_model;
ALTER TABLE _ogive.pool_models RENAME settled TO skills_current;
ALTER TABLE _ogive.partitions RENAME part TO partition_id;
ALTER TABLE _ogive.partitions RENAME first_moment TO first_time_key;
ALTER TABLE _ogive.partitions RENAME last_moment TO last_time_key;
ALTER TABLE _ogive.positions RENAME part TO partition_id;
ALTER TABLE _ogive.players RENAME spelling TO alias;
ALTER TABLE _ogive.history_log RENAME track TO pool_model;
ALTER TABLE _ogive.history_log RENAME part TO partition_id;
ALTER TABLE _ogive.forecast_log RENAME track TO pool_model;
ALTER TABLE _ogive.forecast_log RENAME part TO partition_id;
ALTER TABLE _ogive.metrics RENAME part TO partition_id;
ALTER TABLE _ogive.skills RENAME last_moment TO last_time_key;
ALTER TABLE _ogive.snapshots RENAME TO format_1_checkpoints;
ALTER TABLE _ogive.loss_curves RENAME moment TO time_key;

-- Skills ------------------------------------------------------------------------------------
-- The columns are those of cdn_engine/rating/duels.py. Until their model is replayed, the rows of
-- format 1 keep their forecasts, which were worked out for the time of the pool's last game.

-- `present` and `day` are in days since 1970.
ALTER TABLE _ogive.skills ADD day DOUBLE;
ALTER TABLE _ogive.skills ADD form DOUBLE DEFAULT 0;
ALTER TABLE _ogive.skills ADD form_variance DOUBLE DEFAULT 0;
ALTER TABLE _ogive.skills ADD form_covariance DOUBLE DEFAULT 0;
ALTER TABLE _ogive.skills ADD slot INTEGER;
ALTER TABLE _ogive.skills ADD loading DOUBLE;
ALTER TABLE _ogive.skills ADD component INTEGER;

CREATE TABLE _ogive.pool_terms AS
SELECT t.model, t.pool,
       max(s.last_time_key) FILTER (s.last_time_key < (1::BIGINT << 62)) / 864e8 AS present,
       max(s.solo_draw) AS draw, 0e0 AS home, 1e0 AS sharpness, 0e0 AS doubt, 1e0 AS dnf,
       0e0 AS dnf_skill, 0e0 AS level, t.drift_per_day, t.drift_cap, 0e0 AS form_variance,
       1e0 AS form_days, 0e0 AS rust, 0e0 AS decline, t.grid
FROM _ogive.pool_models t LEFT JOIN _ogive.skills s ON s.model = t.model AND s.pool = t.pool
GROUP BY ALL;

ALTER TABLE _ogive.skills DROP solo_draw;
ALTER TABLE _ogive.skills DROP home_variance;
ALTER TABLE _ogive.pool_models DROP drift_per_day;
ALTER TABLE _ogive.pool_models DROP drift_cap;
ALTER TABLE _ogive.pool_models DROP grid;
UPDATE _ogive.skills SET day = last_time_key / 864e8 WHERE last_time_key < (1::BIGINT << 62);

-- With joint skills, one row for each pair of slots, with `slot >= other`.
CREATE TABLE _ogive.covariances (
    model VARCHAR, pool INTEGER, slot INTEGER, other INTEGER,
    covariance DOUBLE USING COMPRESSION uncompressed
);

-- Whether the unit is the sd of a performance, as for a rating from another system.
ALTER TABLE _ogive.starting_skills ADD in_noise_units BOOLEAN DEFAULT false;

-- Ingest ------------------------------------------------------------------------------------

-- `mark` tells apart games without id that agree in time and content, as in a PGN file.
ALTER TABLE _ogive.game_log ADD mark UBIGINT;

-- `player` is set where the game was struck out with all of that player's.
ALTER TABLE _ogive.voids ADD mark UBIGINT;
ALTER TABLE _ogive.voids ADD player VARCHAR;

-- A source holds `games`, and `kept` more have left it. Its `cursor` says where it ended.
ALTER TABLE _ogive.sources ADD cursor VARCHAR;
ALTER TABLE _ogive.sources ADD games BIGINT;
ALTER TABLE _ogive.sources ADD kept BIGINT;
ALTER TABLE _ogive.sources ADD doubtful BOOLEAN DEFAULT false;
ALTER TABLE _ogive.versions ADD name VARCHAR;

-- The id in a database's record, by which the reject goes once the record is mended.
ALTER TABLE _ogive.rejects ADD game_id VARCHAR;

-- The version before the last change of a `doubtful` source, which `--on-change append` restores.
CREATE TABLE _ogive.previous_games AS FROM _ogive.game_log LIMIT 0;
CREATE TABLE _ogive.previous_participants AS SELECT *, 0 AS source FROM _ogive.participant_log LIMIT 0;

-- `key` is the name with its case folded. It is null if that is the name itself, and empty if only
-- Python can work it out.
ALTER TABLE _ogive.codes ADD key VARCHAR;

ALTER TABLE _ogive.pools ADD rerate BOOLEAN DEFAULT false;
ALTER TABLE _ogive.runs ADD voided BIGINT DEFAULT 0;
ALTER TABLE _ogive.runs ADD restored BIGINT DEFAULT 0;

UPDATE _ogive.sources s SET
    games = (SELECT count(*) FROM _ogive.game_log g WHERE g.source = s.source AND ordinal >= 0),
    kept = (SELECT count(*) FROM _ogive.game_log g WHERE g.source = s.source AND ordinal < 0);
UPDATE _ogive.codes SET
    kind = CASE kind WHEN 'spelling' THEN 'alias' ELSE kind END,
    key = CASE WHEN strlen(name) != length(name) THEN '' ELSE nullif(lower(name), name) END;

-- Small updates -----------------------------------------------------------------------------

-- `ordered` and `rated` now count games, and not partitions. The rows of `skills` are those after
-- `skills_at` games, if that is not null.
ALTER TABLE _ogive.pools ALTER ordered TYPE BIGINT;
ALTER TABLE _ogive.pool_models ALTER rated TYPE BIGINT;
ALTER TABLE _ogive.pool_models ADD skills_at BIGINT;

-- The fields of cdn_engine's `Scores`, one after another, to which the next games are added.
ALTER TABLE _ogive.metrics ADD sums BLOB;

-- See pipeline/store/checkpoints.py. Those of format 1 serve readers until their model is replayed.
CREATE TABLE _ogive.checkpoints (
    pool_model INTEGER USING COMPRESSION rle,
    position BIGINT USING COMPRESSION rle,
    player INTEGER USING COMPRESSION bitpacking,
    data BLOB USING COMPRESSION uncompressed
);

-- Context and fixtures ------------------------------------------------------------------------

-- A context column's values enter neither a game's content hash nor its id, so the game has a hash
-- of its own for them. `context` and `label` are codes of those kinds; a fraction has the label 0.
ALTER TABLE _ogive.game_log ADD context_hash UBIGINT;
ALTER TABLE _ogive.previous_games ADD context_hash UBIGINT;
CREATE TABLE _ogive.context_log (
    game BIGINT USING COMPRESSION bitpacking,
    pool INTEGER USING COMPRESSION rle,
    time_key BIGINT USING COMPRESSION bitpacking,
    alias INTEGER USING COMPRESSION bitpacking,
    context INTEGER USING COMPRESSION rle,
    label INTEGER USING COMPRESSION bitpacking,
    number DOUBLE
);
CREATE TABLE _ogive.previous_context AS SELECT *, 0 AS source FROM _ogive.context_log LIMIT 0;

-- The columns are those of `Effects` in cdn_engine/rating/context.py.
CREATE TABLE _ogive.effects (
    model VARCHAR, pool INTEGER, context VARCHAR, kind VARCHAR, label INTEGER, side INTEGER,
    player INTEGER, mean DOUBLE, sd DOUBLE, unit DOUBLE
);

-- What each context column did for the forecasts of an evaluation's scored games: the log loss
-- without the column, less that with it.
CREATE TABLE _ogive.context_gains (
    evaluation_id INTEGER, pool VARCHAR, context VARCHAR, gain DOUBLE, margin DOUBLE
);

-- Parameters that were fitted anew, and tried against those in use on the `trial_games` before
-- `fit_until`. `margin` is that of the difference in log loss.
CREATE TABLE _ogive.challenges (
    challenged_at TIMESTAMP, model VARCHAR, pool VARCHAR, games BIGINT, fit_until BIGINT,
    trial_games BIGINT, incumbent_log_loss DOUBLE, challenger_log_loss DOUBLE,
    margin DOUBLE, adopted BOOLEAN
);

-- Each participant's skill under cdn, given all the games that the pool had at `made_at`.
CREATE TABLE _ogive.hindsights (pool INTEGER, made_at TIMESTAMP, up_to_date BOOLEAN);
CREATE TABLE _ogive.hindsight_log (
    pool INTEGER USING COMPRESSION rle,
    game BIGINT USING COMPRESSION bitpacking,
    player INTEGER USING COMPRESSION bitpacking,
    mean DOUBLE USING COMPRESSION uncompressed,
    sd DOUBLE USING COMPRESSION uncompressed
);

-- A store that has been run before keeps its parameters until it is told otherwise.
INSERT INTO _ogive.settings SELECT 'auto_fit', 'false' FROM _ogive.runs LIMIT 1;

-- A record whose result may still come has its game as JSON in `fixture`. Its `standing` is null
-- until pipeline/fixtures has judged it. The four tables below follow from those records.
ALTER TABLE _ogive.rejects ADD fixture VARCHAR;
ALTER TABLE _ogive.rejects ADD standing VARCHAR;

-- These hold names and no codes, so that nobody becomes a player by being listed.
CREATE TABLE _ogive.fixture_log (
    fixture INTEGER, source INTEGER, line BIGINT, pool VARCHAR, time_key BIGINT, game_id VARCHAR,
    mode VARCHAR, variant VARCHAR
);
CREATE TABLE _ogive.fixture_participants (
    fixture INTEGER, side INTEGER, team VARCHAR, player VARCHAR, home BOOLEAN
);
CREATE TABLE _ogive.fixture_context (
    fixture INTEGER, player VARCHAR, context VARCHAR, label VARCHAR, number DOUBLE
);
CREATE TABLE _ogive.fixture_forecasts (
    model VARCHAR, fixture INTEGER, side INTEGER, mean DOUBLE, variance DOUBLE, draw DOUBLE,
    mishap DOUBLE
);

-- DuckDB cannot alter a table that the same transaction has updated, so these come last.
UPDATE _ogive.pools p SET ordered = (SELECT coalesce(sum(games), 0) FROM _ogive.partitions WHERE pool = p.pool);
UPDATE _ogive.pool_models m SET rated = (SELECT ordered FROM _ogive.pools WHERE pool = m.pool);
