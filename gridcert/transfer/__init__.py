"""Neighbour rules, profile automata, and sweeps over a semiring. Terms: docs/certificates/rules.md."""
