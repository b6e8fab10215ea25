"""Boolean circuits on numbered wires: gates, building, simulation, and Tseitin's encoding."""
