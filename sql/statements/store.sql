-- name: is_store
SELECT count(*) > 0 FROM duckdb_tables()
WHERE database_name = current_database() AND schema_name = '_ogive' AND table_name = 'settings';

-- name: settings
SELECT name, value FROM _ogive.settings;

-- name: set_setting
DELETE FROM _ogive.settings WHERE name = $name;
INSERT INTO _ogive.settings VALUES ($name, $value);

-- name: snapshot_parts
SELECT DISTINCT part FROM _ogive.snapshots WHERE model = $model AND pool = $pool AND i = 0;

-- name: snapshot
SELECT i, piece FROM _ogive.snapshots WHERE model = $model AND pool = $pool AND part = $part;

-- name: drop_snapshot
DELETE FROM _ogive.snapshots WHERE model = $model AND pool = $pool AND part = $part;
