"""The live service, without HTTP: takes posted games, and answers with them at once."""
