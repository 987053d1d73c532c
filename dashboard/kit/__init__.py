"""Settings, the address bar and small widgets. Nothing here knows the subject."""
