-- The arithmetic of pair_chances in cdn_engine/rating/forecast.py.
CREATE MACRO _ogive.gap(lead, variance) AS least(greatest(lead / sqrt(variance), -7e0), 7e0);

CREATE MACRO _ogive.p_draw(gap, draw, out_a, out_b) AS
    (1 - out_a) * (1 - out_b) * draw * exp(-0.3e0 * gap * gap) + out_a * out_b;

CREATE MACRO _ogive.p_win(gap, draw, out_a, out_b) AS
    (1 - out_a) * ((1 - out_b) * (1 - draw * exp(-0.3e0 * gap * gap)) * normal_cdf(gap) + out_b);

CREATE MACRO chances(a, b, home := false, model := NULL, pool := NULL) AS TABLE
SELECT _ogive.p_win(_gap, _draw, _out_a, _out_b) AS p_win,
       _ogive.p_draw(_gap, _draw, _out_a, _out_b) AS p_draw,
       _ogive.p_win(-_gap, _draw, _out_b, _out_a) AS p_loss, _model AS model, _pool AS pool
FROM (
    SELECT _a._model, _a._pool, _a._mishap AS _out_a, _b._mishap AS _out_b,
           0.5e0 * (_a._draw + _b._draw) AS _draw,
           _ogive.gap(
               CASE WHEN home THEN _a._home_mean ELSE _a._solo_mean END - _b._solo_mean,
               CASE WHEN home THEN _a._home_variance ELSE _a._solo_variance END + _b._solo_variance
           ) AS _gap
    FROM _ogive.present _a
    JOIN _ogive.present _b ON _b._model = _a._model AND _b._pool = _a._pool
    WHERE _a._player = a AND _b._player = b
      AND coalesce(_a._model = model, _a._is_main) AND coalesce(_a._pool = pool, true)
);
COMMENT ON MACRO TABLE chances IS 'The chances that player a beats, ties with and loses to player b; home := true puts a at home';

CREATE MACRO win_chance(a, b, home := false, model := NULL, pool := NULL) AS (
    SELECT _ogive.the_only(max(_c.p_win), count(*))
    FROM chances(a, b, home := home, model := model, pool := pool) _c
);
COMMENT ON MACRO win_chance IS 'The chance that player a beats player b; null if either is unknown';
