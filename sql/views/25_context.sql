-- A label's name is its column, the character 31, and its value.
CREATE VIEW _ogive.labels AS
SELECT pool, code, split_part(name, chr(31), 1) AS context, split_part(name, chr(31), 2) AS value
FROM _ogive.codes WHERE kind = 'label'
UNION ALL
SELECT pool, 0, NULL, NULL FROM _ogive.pools;

CREATE VIEW context AS
SELECT g.game_id, n.name AS player, c.name AS context, coalesce(l.value, x.number::VARCHAR) AS value,
       x.number, g.pool_name AS pool
FROM _ogive.context_log x
JOIN _ogive.games g ON g.game = x.game
JOIN _ogive.players n ON n.pool = x.pool AND n.alias = x.alias
JOIN _ogive.codes c ON c.kind = 'context' AND c.pool = x.pool AND c.code = x.context
JOIN _ogive.labels l ON l.pool = x.pool AND l.code = x.label;
COMMENT ON VIEW context IS 'What was known before each game; one row for each participant and column that has a value';
COMMENT ON COLUMN context.game_id IS 'The game';
COMMENT ON COLUMN context.player IS 'The name as first spelled, after merges';
COMMENT ON COLUMN context.context IS 'The column, as --context named it; side holds the names of sides';
COMMENT ON COLUMN context.value IS 'The value as text';
COMMENT ON COLUMN context.number IS 'The value as a number, if it is one';
COMMENT ON COLUMN context.pool IS 'The league';

CREATE VIEW effects AS
SELECT e.model, p.name AS pool, e.context, l.value,
       (SELECT n.name FROM _ogive.players n WHERE n.pool = e.pool AND n.alias = e.player) AS player,
       e.mean, e.sd, e.kind, CASE WHEN e.side < 0 THEN 'home' ELSE s.value END AS side, e.unit
FROM _ogive.effects e
JOIN _ogive.pools p ON p.pool = e.pool
JOIN _ogive.labels l ON l.pool = e.pool AND l.code = e.label
JOIN _ogive.labels s ON s.pool = e.pool AND s.code = greatest(e.side, 0);
COMMENT ON VIEW effects IS 'What each context column is worth, as learned from all games so far';
COMMENT ON COLUMN effects.model IS 'The rating model';
COMMENT ON COLUMN effects.pool IS 'The league';
COMMENT ON COLUMN effects.context IS 'The column';
COMMENT ON COLUMN effects.value IS 'The label; null for the effect of a number';
COMMENT ON COLUMN effects.player IS 'Whose offset it is; null for an effect that all share';
COMMENT ON COLUMN effects.mean IS 'In units of skill, which are 200 points; for a number, for each 1 of it';
COMMENT ON COLUMN effects.sd IS 'Standard deviation of the mean';
COMMENT ON COLUMN effects.kind IS 'label, slope or offset add to a skill; side and side slope add to one side; spread is a fall in the log of the sd of a performance';
COMMENT ON COLUMN effects.side IS 'The side that gains, for the kinds side and side slope';
COMMENT ON COLUMN effects.unit IS 'The standard deviation of the column''s numbers; null for a label';
