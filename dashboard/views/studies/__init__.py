"""What the pages of the three studies share."""
