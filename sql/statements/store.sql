-- name: is_store
SELECT count(*) > 0 FROM duckdb_tables()
WHERE database_name = current_database() AND schema_name = '_ogive' AND table_name = 'settings';

-- name: settings
SELECT name, value FROM _ogive.settings;

-- name: set_setting
DELETE FROM _ogive.settings WHERE name = $name;
INSERT INTO _ogive.settings VALUES ($name, $value);
