-- name: macros
-- A game with no id is known by its content hash, its anchor (its time or, if undated, its source) and
-- its occurrence: the first, second, ... such game in its file, which tells a rematch from a repeat.
CREATE OR REPLACE TEMP MACRO undated(time_key) AS time_key >= (1::BIGINT << 62);
CREATE OR REPLACE TEMP MACRO anchor(time_key) AS
    CASE WHEN time_key >= (1::BIGINT << 62) THEN time_key >> 32 << 32 ELSE time_key END;
CREATE OR REPLACE TEMP MACRO midnight(time_key) AS time_key - (time_key % 86400000000 + 86400000000) % 86400000000;
CREATE OR REPLACE TEMP MACRO yearless(time_key) AS
    CASE WHEN NOT undated(time_key) THEN strftime(make_timestamp(time_key), '%m-%d %H:%M:%S') END;
