-- name: macros
-- A game with no id is known by its content hash, its anchor (its time or, if undated, its source) and
-- its occurrence: the first, second, ... such game in its file, which tells a rematch from a repeat.
CREATE OR REPLACE TEMP MACRO undated(time_key) AS time_key >= (1::BIGINT << 62);
CREATE OR REPLACE TEMP MACRO anchor(time_key) AS
    CASE WHEN time_key >= (1::BIGINT << 62) THEN time_key >> 32 << 32 ELSE time_key END;
