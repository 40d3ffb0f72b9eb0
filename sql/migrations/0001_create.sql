-- The schema `_ogive` is private; the views in sql/views are the public tables.
-- Lists are kept as JSON text, since DuckDB 1.0 cannot read the lists that 2.0 writes.
-- Where a large table names its compression, DuckDB is spared trying every other.
-- There are no keys or indexes: they make inserts ten times slower and the file four times larger.
--
-- A `moment` is a place in time: microseconds since 1970 in UTC or, for an undated game,
-- 2^62 + source * 2^32 + its place in the file, which comes after every date.
CREATE SCHEMA _ogive;

CREATE TABLE _ogive.settings (name VARCHAR, value VARCHAR);  -- values are JSON

CREATE TABLE _ogive.runs (
    run_id INTEGER, command VARCHAR, started_at TIMESTAMP, finished_at TIMESTAMP,
    version VARCHAR, prefect_run_id VARCHAR, inputs VARCHAR, parameters VARCHAR,
    fit_until TIMESTAMP, games BIGINT, added BIGINT, corrected BIGINT, withdrawn BIGINT,
    rejected BIGINT, rated BIGINT, partitions INTEGER, timings VARCHAR
);

-- What came in ------------------------------------------------------------------------------

-- A file that is overwritten with other games starts a new source. Of several with one name, the
-- one with the highest `turn` is the file as it is now.
CREATE TABLE _ogive.sources (
    source INTEGER, name VARCHAR, stamp VARCHAR, fingerprint VARCHAR, options VARCHAR,
    description VARCHAR, turn BIGINT
);

-- What each source has been before, so that an old copy of it undoes no correction.
CREATE TABLE _ogive.versions (source INTEGER, fingerprint VARCHAR);

CREATE TABLE _ogive.rejects (source INTEGER, line BIGINT, reason VARCHAR, raw VARCHAR);

-- `replan_from` is the earliest moment that has changed; `ordered` counts the partitions that
-- have their rows in `positions`. In a published store the one is null and the other complete.
CREATE TABLE _ogive.pools (pool INTEGER, name VARCHAR, replan_from BIGINT, ordered INTEGER);

-- Lasting numbers, within a pool, for each 'spelling' of a player, 'mode' and 'variant'.
CREATE TABLE _ogive.codes (kind VARCHAR, pool INTEGER, code INTEGER, name VARCHAR);

-- Each source's latest version of each of its games. `game_id` is null if the source gave none.
-- `digest` covers all that is said of the game but its id and its time. `ordinal` is its place in
-- the file, and negative if it has left the file but is kept.
CREATE TABLE _ogive.game_log (
    game BIGINT USING COMPRESSION bitpacking,
    source INTEGER USING COMPRESSION rle,
    pool INTEGER USING COMPRESSION rle,
    moment BIGINT USING COMPRESSION bitpacking,
    game_id VARCHAR,
    digest UBIGINT USING COMPRESSION uncompressed,
    ordinal BIGINT USING COMPRESSION bitpacking,
    line BIGINT USING COMPRESSION bitpacking,
    mode INTEGER,
    variant INTEGER,
    lower_is_better BOOLEAN USING COMPRESSION rle,
    seats INTEGER
);

-- `side` is the first seat of the team. `pool` and `moment` let a scan skip row groups.
CREATE TABLE _ogive.seat_log (
    game BIGINT USING COMPRESSION bitpacking,
    pool INTEGER USING COMPRESSION rle,
    moment BIGINT USING COMPRESSION bitpacking,
    seat INTEGER USING COMPRESSION bitpacking,
    side INTEGER USING COMPRESSION bitpacking,
    spelling INTEGER USING COMPRESSION bitpacking,
    team VARCHAR,
    rank INTEGER USING COMPRESSION bitpacking,
    team_score DOUBLE,
    home BOOLEAN,
    score DOUBLE,
    weight DOUBLE USING COMPRESSION rle,
    dnf BOOLEAN USING COMPRESSION rle
);

-- What the operator decided -----------------------------------------------------------------

-- A game with no id of its own is known by its anchor, digest and occurrence, which are otherwise
-- null (see sql/statements/session.sql).
CREATE TABLE _ogive.voids (
    pool INTEGER, game_id VARCHAR, anchor BIGINT, digest UBIGINT, occurrence BIGINT,
    voided_at TIMESTAMP
);

CREATE TABLE _ogive.merges (pool INTEGER, old VARCHAR, new VARCHAR, merged_at TIMESTAMP);

CREATE TABLE _ogive.starting_skills (pool INTEGER, player VARCHAR, mean DOUBLE, sd DOUBLE);

-- A track is one model rating one pool. `origin` is 'fitted', 'default' or 'file'. The parameters
-- were fitted on games before the moment `fit_until`. `rated` counts the finished partitions.
CREATE TABLE _ogive.tracks (
    track INTEGER, model VARCHAR, pool INTEGER, revision INTEGER, params VARCHAR, origin VARCHAR,
    fit_until BIGINT, fit_games BIGINT, seed BIGINT, rated INTEGER, settled BOOLEAN,
    drift_per_day DOUBLE, drift_cap DOUBLE, grid VARCHAR
);

-- What follows from those -------------------------------------------------------------------

-- Logged games that do not count: 'superseded', 'void', or 'clash' (a merge put a player in twice).
CREATE TABLE _ogive.excluded (game BIGINT, reason VARCHAR);

CREATE TABLE _ogive.partitions (
    pool INTEGER, part INTEGER, label VARCHAR, first_moment BIGINT, last_moment BIGINT,
    first_position BIGINT, games BIGINT
);

CREATE TABLE _ogive.positions (
    pool INTEGER USING COMPRESSION rle,
    part INTEGER USING COMPRESSION rle,
    game BIGINT USING COMPRESSION bitpacking,
    position BIGINT USING COMPRESSION bitpacking,
    made_up_id VARCHAR
);

-- Who each spelling is. A player's code is that of one of their spellings.
CREATE TABLE _ogive.players (pool INTEGER, spelling INTEGER, player INTEGER, name VARCHAR);

-- The two largest tables name their track by number: a column of text doubles the cost of writing.
CREATE TABLE _ogive.history_log (
    track INTEGER USING COMPRESSION rle,
    part INTEGER USING COMPRESSION rle,
    game BIGINT USING COMPRESSION bitpacking,
    player INTEGER USING COMPRESSION bitpacking,
    mean DOUBLE USING COMPRESSION uncompressed,
    sd DOUBLE USING COMPRESSION uncompressed
);

-- One row for each team, in the form of cdn_engine/rating/forecast.py.
CREATE TABLE _ogive.forecast_log (
    track INTEGER USING COMPRESSION rle,
    part INTEGER USING COMPRESSION rle,
    game BIGINT USING COMPRESSION bitpacking,
    side INTEGER USING COMPRESSION bitpacking,
    mean DOUBLE USING COMPRESSION uncompressed,
    variance DOUBLE USING COMPRESSION uncompressed,
    draw DOUBLE,
    mishap DOUBLE
);

CREATE TABLE _ogive.metrics (
    model VARCHAR, pool INTEGER, part INTEGER, mode INTEGER, held_out BOOLEAN, games BIGINT,
    pairs BIGINT, decided_pairs BIGINT, pair_error DOUBLE, log_loss DOUBLE, brier DOUBLE,
    calibration_error DOUBLE
);

-- `solo_*` is the player's forecast row as a team of one, with no mode, at the time of the pool's
-- last game; `home_*` is the same at home. `cdf` is the skill function on the track's grid.
CREATE TABLE _ogive.skills (
    model VARCHAR, pool INTEGER, player INTEGER, mean DOUBLE, sd DOUBLE, games BIGINT,
    last_moment BIGINT, solo_mean DOUBLE, solo_variance DOUBLE, solo_draw DOUBLE,
    solo_mishap DOUBLE, home_mean DOUBLE, home_variance DOUBLE, cdf VARCHAR
);

-- What to add to a player's mean in one mode, under models that keep such offsets.
CREATE TABLE _ogive.mode_offsets (
    model VARCHAR, pool INTEGER, player INTEGER, mode INTEGER, shift DOUBLE
);

-- A track's state before the partition `part`, in numbered pieces (pipeline/store/snapshots.py).
-- One blob each would share a row group, which DuckDB rewrites whole whenever it changes.
CREATE TABLE _ogive.snapshots (
    model VARCHAR, pool INTEGER, part INTEGER, i INTEGER, piece BLOB USING COMPRESSION uncompressed
);

-- Evaluations -------------------------------------------------------------------------------
-- These rows outlast the partitions that they were made from, so they hold names and not codes.

CREATE TABLE _ogive.evaluations (
    evaluation_id INTEGER, evaluated_at TIMESTAMP, version VARCHAR, seed BIGINT, run_id INTEGER,
    prefect_run_id VARCHAR, fingerprint VARCHAR
);

-- The first `unscored` games of the pool lie before the moment `cut_off`. `edits` is a fingerprint
-- of its merges and starting skills.
CREATE TABLE _ogive.evaluated_pools (
    evaluation_id INTEGER, pool VARCHAR, games BIGINT, fingerprint VARCHAR, edits VARCHAR,
    cut_off BIGINT, unscored BIGINT, leader VARCHAR
);

-- `training` is a fingerprint of all that went into a fit that was made for an evaluation.
CREATE TABLE _ogive.evaluated_models (
    evaluation_id INTEGER, pool VARCHAR, model VARCHAR, revision INTEGER, params VARCHAR,
    origin VARCHAR, fit_until BIGINT, fit_games BIGINT, seed BIGINT, in_store BOOLEAN,
    training VARCHAR
);

-- `slice` is 'all', 'newcomers', 'mode', or 'all pools' (with a null pool).
CREATE TABLE _ogive.comparisons (
    evaluation_id INTEGER, pool VARCHAR, slice VARCHAR, mode VARCHAR, model VARCHAR, games BIGINT,
    pairs BIGINT, decided_pairs BIGINT, log_loss DOUBLE, pair_error DOUBLE, brier DOUBLE,
    calibration_win DOUBLE, calibration_draw DOUBLE, calibration_loss DOUBLE,
    log_loss_difference DOUBLE, log_loss_margin DOUBLE, pair_error_difference DOUBLE,
    pair_error_margin DOUBLE, brier_difference DOUBLE, brier_margin DOUBLE
);

-- The three tables below hold only the latest evaluations (pipeline/evaluation/records.py).
CREATE TABLE _ogive.evaluated_partitions (
    evaluation_id INTEGER, pool VARCHAR, model VARCHAR, label VARCHAR, mode VARCHAR, games BIGINT,
    pairs BIGINT, decided_pairs BIGINT, pair_error DOUBLE, log_loss DOUBLE, brier DOUBLE,
    calibration_error DOUBLE, newcomer_games BIGINT, newcomer_pairs BIGINT,
    newcomer_decided_pairs BIGINT, newcomer_pair_error DOUBLE, newcomer_log_loss DOUBLE,
    newcomer_brier DOUBLE, newcomer_calibration_error DOUBLE
);

CREATE TABLE _ogive.calibration (
    evaluation_id INTEGER, pool VARCHAR, model VARCHAR, outcome VARCHAR, bin INTEGER, pairs DOUBLE,
    forecast DOUBLE, observed DOUBLE
);

-- The scored games in stretches of equal length, each named by its last game.
CREATE TABLE _ogive.loss_curves (
    evaluation_id INTEGER, pool VARCHAR, model VARCHAR, position BIGINT, moment BIGINT,
    decided DOUBLE, log_loss_sum DOUBLE
);
