"""The algorithms. Each is a generator that yields its steps and returns why it stopped."""
