-- name: macros
-- A game with no id is known by its digest, its anchor (its time or, if undated, its source) and
-- its occurrence: the first, second, ... such game in its file, which tells a rematch from a repeat.
CREATE OR REPLACE TEMP MACRO undated(moment) AS moment >= (1::BIGINT << 62);
CREATE OR REPLACE TEMP MACRO anchor(moment) AS
    CASE WHEN moment >= (1::BIGINT << 62) THEN moment >> 32 << 32 ELSE moment END;
CREATE OR REPLACE TEMP MACRO midnight(moment) AS moment - (moment % 86400000000 + 86400000000) % 86400000000;
CREATE OR REPLACE TEMP MACRO yearless(moment) AS
    CASE WHEN NOT undated(moment) THEN strftime(make_timestamp(moment), '%m-%d %H:%M:%S') END;
