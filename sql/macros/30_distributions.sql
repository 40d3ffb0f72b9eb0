-- With s = sqrt(-2 ln p), the normal's quantile at p <= 1/2 is -s r((2 ln s - 3.8) / 3.5), where r
-- interpolates the exact ratio at 20 Chebyshev points. The error is under 1e-10.
CREATE MACRO _ogive.quantile_ratio(u) AS
    9.3582382285688293e-01 + u * (1.8781196997578711e-01 + u * (
    -2.6639268533538241e-01 + u * (2.4162649654845306e-01 + u * (
    -1.5506736705505603e-01 + u * (7.2980935395480798e-02 + u * (
    -2.4838102185264433e-02 + u * (5.6057521763868577e-03 + u * (
    -7.2738293219387650e-04 + u * (2.5902133367878833e-04 + u * (
    -2.9947032166433019e-04 + u * (1.3604199600649735e-04 + u * (
    3.8356679056050780e-05 + u * (-6.6632454445425540e-05 + u * (
    5.0878767979156710e-06 + u * (2.3303161469812033e-05 + u * (
    -5.1333670853637174e-06 + u * (-5.2684787078760536e-06 + u * (
    1.0280171409249306e-06 + u * (5.9003941714763637e-07)))))))))))))))))));

CREATE MACRO _ogive.tail_quantile(square) AS
    sqrt(square) * _ogive.quantile_ratio((ln(square) - 3.8e0) / 3.5e0);

CREATE MACRO normal_quantile(q) AS CASE WHEN q > 0 AND q < 1 THEN
    sign(q - 0.5e0) * _ogive.tail_quantile(-2 * ln(least(q::DOUBLE, 1 - q::DOUBLE)))
END;
COMMENT ON MACRO normal_quantile IS 'The inverse of normal_cdf; null unless 0 < q < 1';

-- A skill function is straight between the points of its grid, and 0 and 1 beyond its ends. A
-- Gaussian skill is one piece, with no points.
CREATE VIEW _ogive.pieces AS
SELECT _model, _is_main, _pool, _player, _mean, _sd,
       NULL::DOUBLE AS _x0, NULL::DOUBLE AS _x1, NULL::DOUBLE AS _q0, NULL::DOUBLE AS _q1
FROM _ogive.present WHERE _cdf IS NULL
UNION ALL
SELECT _model, _is_main, _pool, _player, _mean, _sd,
       unnest(list_prepend(list_min(_grid), _grid)), unnest(list_append(_grid, list_max(_grid))),
       unnest(list_prepend(0e0, _cdf)), unnest(list_append(_cdf, 1e0))
FROM _ogive.present WHERE _cdf IS NOT NULL;

CREATE MACRO skill_cdf(player, x, model := NULL, pool := NULL) AS (
    SELECT _ogive.the_only(sum(CASE
        WHEN _x0 IS NULL THEN normal_cdf((_point - _mean) / _sd)
        WHEN _point >= _x1 THEN _q1 - _q0
        WHEN _point <= _x0 THEN 0
        ELSE (_q1 - _q0) * (_point - _x0) / (_x1 - _x0)
    END), count(DISTINCT _pool))
    FROM (
        SELECT *, x::DOUBLE AS _point FROM _ogive.pieces
        WHERE _player = player AND coalesce(_model = model, _is_main) AND coalesce(_pool = pool, true)
    )
    WHERE _point IS NOT NULL
);
COMMENT ON MACRO skill_cdf IS 'The chance that a player''s skill is at most x, under any model';

CREATE MACRO skill_quantile(player, q, model := NULL, pool := NULL) AS (
    SELECT _ogive.the_only(max(CASE
        WHEN _x0 IS NULL THEN _mean + _sd * normal_quantile(_point)
        ELSE _x0 + (_x1 - _x0) * (_point - _q0) / (_q1 - _q0)
    END), count(*))
    FROM (
        SELECT *, q::DOUBLE AS _point FROM _ogive.pieces
        WHERE _player = player AND coalesce(_model = model, _is_main) AND coalesce(_pool = pool, true)
    )
    WHERE _point > coalesce(_q0, 0) AND _point <= coalesce(_q1, 1) AND _point < 1
);
COMMENT ON MACRO skill_quantile IS 'The value that a player''s skill is below with the chance q, under any model';
