"""One module for each picture of a proof or a certificate."""
