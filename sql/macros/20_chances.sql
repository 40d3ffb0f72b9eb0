-- The arithmetic of pair_chances in cdn_engine/rating/forecast.py.
CREATE MACRO _ogive.gap(lead, variance) AS least(greatest(lead / sqrt(variance), -7e0), 7e0);

CREATE MACRO _ogive.p_draw(gap, draw, out_a, out_b) AS
    (1 - out_a) * (1 - out_b) * draw * exp(-0.3e0 * gap * gap) + out_a * out_b;

CREATE MACRO _ogive.p_win(gap, draw, out_a, out_b) AS
    (1 - out_a) * ((1 - out_b) * (1 - draw * exp(-0.3e0 * gap * gap)) * normal_cdf(gap) + out_b);

-- Two players of one pool, with all that their duel depends on.
CREATE MACRO _ogive.duel(a, b, model, pool) AS TABLE
SELECT _a._model, _a._pool, _a._mishap AS _out_a, _b._mishap AS _out_b, _a._draw, _a._home,
       _a._solo_mean - _b._solo_mean AS _lead, _a._aged_mean - _b._aged_mean AS _skill_lead,
       _a._solo_variance + _b._solo_variance AS _variances,
       _a._aged_variance + _b._aged_variance AS _skill_variances, _a._doubt, _a._sharpness,
       coalesce(_a._loading * _b._loading * _c._covariance, 0) AS _covariance,
       coalesce(_a._component = _b._component, true) AS _linked
FROM _ogive.present _a
JOIN _ogive.present _b ON _b._model = _a._model AND _b._pool = _a._pool
LEFT JOIN _ogive.covariances _c(_model, _pool_code, _slot, _other, _covariance)
    ON _c._model = _a._model AND _c._pool_code = _a._pool_code
   AND _c._slot = greatest(_a._slot, _b._slot) AND _c._other = least(_a._slot, _b._slot)
WHERE _a._player = a AND _b._player = b
  AND coalesce(_a._model = model, _a._is_main) AND coalesce(_a._pool = pool, true);

CREATE MACRO chances(a, b, home := false, model := NULL, pool := NULL) AS TABLE
SELECT _ogive.p_win(_gap, _draw, _out_a, _out_b) AS p_win,
       _ogive.p_draw(_gap, _draw, _out_a, _out_b) AS p_draw,
       _ogive.p_win(-_gap, _draw, _out_b, _out_a) AS p_loss, _model AS model, _pool AS pool,
       _linked AS linked
FROM (
    SELECT *, _ogive.gap(
        _sharpness * (_lead + CASE WHEN home THEN _home ELSE 0 END),
        _variances - 2 * _doubt * _covariance
    ) AS _gap
    FROM _ogive.duel(a, b, model, pool)
);
COMMENT ON MACRO TABLE chances IS 'The chances that player a beats, ties with and loses to player b; home := true puts a at home, and linked is false if no chain of games joins them';

CREATE MACRO win_chance(a, b, home := false, model := NULL, pool := NULL) AS (
    SELECT _ogive.the_only(max(_c.p_win), count(*))
    FROM chances(a, b, home := home, model := model, pool := pool) _c
);
COMMENT ON MACRO win_chance IS 'The chance that player a beats player b; null if either is unknown';

CREATE MACRO chance_better(a, b, model := NULL, pool := NULL) AS (
    SELECT _ogive.the_only(max(normal_cdf(_z)), count(*))
    FROM (
        SELECT _skill_lead / sqrt(greatest(_skill_variances - 2 * _covariance, 1e-24)) AS _z
        FROM _ogive.duel(a, b, model, pool)
    )
);
COMMENT ON MACRO chance_better IS 'The chance that the true skill of player a is above that of player b; null if either is unknown';
