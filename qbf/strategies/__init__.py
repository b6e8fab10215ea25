"""Build Skolem and Herbrand functions as circuits, and make them smaller."""
