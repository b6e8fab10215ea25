"""Work on Skolem and Herbrand functions as circuits: building, simulating and simplifying them."""
