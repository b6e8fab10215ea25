"""SVG, and the layout of graphs. Nothing here knows of logic."""
