"""The parts of the Explore page. Tune shares its problem and its sidebar."""
