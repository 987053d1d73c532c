"""A stage saved as one web page, with a table of frames in the socket's place.

`link` or `dialog` finds the stage, `plan` chooses its frames, `recording` draws them into a
`table`, and `document` writes the file, whose script is in `browser/`.
"""
