"""General cumulative distribution networks. Internal: public names are exported by `cdn_engine`."""
