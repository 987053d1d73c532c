"""The methods that people use instead of sorted ℓ1, each a function such as a user registers."""
