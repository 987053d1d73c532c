"""The mathematics behind the Geometry and Learn pages. What they draw comes back as tables."""
