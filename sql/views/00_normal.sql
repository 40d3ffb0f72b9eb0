-- DuckDB has no error function. With t = 4 / (4 + x), the normal's upper tail at x >= 0 is
-- exp(-x^2 / 2) t p(2t - 1), where p interpolates the exact ratio at 20 Chebyshev points.
-- The relative error is under 1e-12.
CREATE MACRO _ogive.tail_ratio(u) AS
    1.8882128260393419e-01 + u * (1.5197416049297341e-01 + u * (
    9.6784350186290585e-02 + u * (4.6630464489966154e-02 + u * (
    1.5099143698171138e-02 + u * (1.8850472389730919e-03 + u * (
    -8.6992277323965088e-04 + u * (-4.0770457482697253e-04 + u * (
    3.3333967189008720e-05 + u * (5.7773465868393718e-05 + u * (
    -4.6895810470459762e-07 + u * (-8.7851797417215487e-06 + u * (
    1.5994261275409373e-07 + u * (1.4779112461837937e-06 + u * (
    -1.2853927273681619e-07 + u * (-2.5276422093156721e-07 + u * (
    4.0587656258139751e-08 + u * (3.7164136301726078e-08 + u * (
    -5.6650605984032156e-09 + u * (-3.2945536077022553e-09)))))))))))))))))));

CREATE MACRO _ogive.upper_tail(x) AS
    exp(-0.5e0 * x * x) * (4e0 / (4e0 + x)) * _ogive.tail_ratio((4e0 - x) / (4e0 + x));

CREATE MACRO normal_cdf(x) AS
    (x >= 0)::DOUBLE - (2e0 * (x >= 0)::DOUBLE - 1e0) * _ogive.upper_tail(least(abs(x::DOUBLE), 40e0));
COMMENT ON MACRO normal_cdf IS 'The standard normal distribution function';
