"""Sources of signals: synthetic ones, PhysioNet records and files."""
