"""From a certificate's record to a theorem: one replay for each proof system, listed in `table`."""
