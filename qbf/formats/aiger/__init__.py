"""Skolem and Herbrand functions as and-inverter graphs, in `aag` and `aig` files."""
