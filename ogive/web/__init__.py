"""The live service over HTTP: the JSON API, the league site, and what guards them."""
