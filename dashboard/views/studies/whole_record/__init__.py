"""The parts of the Whole record page."""
