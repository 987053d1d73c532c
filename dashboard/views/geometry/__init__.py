"""The Geometry page: a live scene, and a module for each of its views."""
