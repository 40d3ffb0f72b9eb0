-- name: macros
-- A game with no id is known by its digest, its anchor (its time or, if undated, its source) and
-- its occurrence: the first, second, ... such game in its file, which tells a rematch from a repeat.
CREATE OR REPLACE TEMP MACRO undated(moment) AS moment >= (1::BIGINT << 62);
CREATE OR REPLACE TEMP MACRO anchor(moment) AS
    CASE WHEN moment >= (1::BIGINT << 62) THEN moment >> 32 << 32 ELSE moment END;
