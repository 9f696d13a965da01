"""Satisfiability with proofs: `solver.solve` gives a model or an LRAT refutation; `formats` writes DIMACS."""
