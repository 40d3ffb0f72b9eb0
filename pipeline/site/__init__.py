"""The league site's read-only pages, which the service serves and `write_site` saves as files."""
