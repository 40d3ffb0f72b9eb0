-- What to add to a player's mean in one mode, for models that keep such offsets.
CREATE TABLE _ogive.mode_offsets (
    model VARCHAR, pool INTEGER, player INTEGER, mode INTEGER, shift DOUBLE
);
