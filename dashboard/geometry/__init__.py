"""The tabs of the Geometry page. Each has `draw(tables)`, and puts its controls in the sidebar."""
