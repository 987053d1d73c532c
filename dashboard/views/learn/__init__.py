"""The Learn page: `course.py` is its live scene, and `lessons/` has a module for each lesson."""
