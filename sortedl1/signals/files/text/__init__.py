"""The general reader of text tables. `table.read_table` is its door.

`decoding` gives UTF-8. `layout` finds the lines of samples, and `edges` judges the first and the
last of them. `heading` and `rates` read what stands above. `grid` (or `fast_path`) cuts the lines
into cells, `numbers` and `stamps` make values of them, and `rows` drops those that are no samples.
`channels_in_rows` reads a table that lies the other way, and `settings_beside` one whose first
rows also hold settings.
"""
