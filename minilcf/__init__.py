"""The front door of minilcf: the public names of every package, in one namespace."""
