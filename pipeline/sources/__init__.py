"""Where games come from: files, http addresses and tables in memory."""
