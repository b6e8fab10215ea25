collect_ignore = ["without_unix"]
