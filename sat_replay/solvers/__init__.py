"""The runner of child processes, and the SAT solver that runs in one."""
