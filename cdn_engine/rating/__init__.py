"""Rating models behind one interface. Internal: public names are exported by `cdn_engine`."""
