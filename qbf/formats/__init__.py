"""One reader for each format of certificate, and writers. `table` lists them."""
