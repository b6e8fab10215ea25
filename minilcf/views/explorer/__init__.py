"""The explorer: its page, the data for its script, and the script."""
