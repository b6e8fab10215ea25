"""Why a formula is true or false: the winner's moves, or the clauses that clash."""
