"""The settings that a user can give. The command line loads these for `--help`."""
