"""QRP, the format of DepQBF's traces, as text and binary."""
