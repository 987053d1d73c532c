"""The lessons of the Learn page, a module each; `lesson.py` says what one is."""
