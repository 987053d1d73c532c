"""Geometry's charts."""
