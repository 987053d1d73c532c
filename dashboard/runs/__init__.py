"""The methods' runs on one problem: cached answers, pins, the timeline, and their panels."""
