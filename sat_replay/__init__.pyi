from .cnf import Cnf

__all__ = ["Cnf"]
