"""Crisp programs in the solvers' own file formats, .mps and .lp."""
