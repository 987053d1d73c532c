"""The convex subproblem: minimise a weighted ℓ1 norm, exactly or by first-order steps."""
