-- name: is_store
SELECT count(*) > 0 FROM duckdb_tables()
WHERE database_name = current_database() AND schema_name = '_ogive' AND table_name = 'settings';

-- name: settings
SELECT name, value FROM _ogive.settings;

-- name: set_setting
-- A setting that stays is not written: a commit would wait for the store's copy to reach the disk.
DELETE FROM _ogive.settings WHERE name = $name AND value != $value;
INSERT INTO _ogive.settings SELECT $name, $value WHERE NOT EXISTS (FROM _ogive.settings WHERE name = $name);
