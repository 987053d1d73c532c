"""The generated parts of the manual: its three reference pages, and the site's front page."""
