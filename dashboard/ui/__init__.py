"""A path that released code may name. What was here is in `dashboard.kit`."""
