"""The one way to solve a problem and score the answer, and the one runner for many trials."""
