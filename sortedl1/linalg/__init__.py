"""Matrices, operators and bases, and what can be read from them. No method is known here."""
