"""The general reader of text tables. Start at `table.read_table`.

`decoding` converts to UTF-8. `layout` finds the lines of samples, and `edge_rows` checks the first
and the last of them. `heading` and `rates` read the lines above. `cell_table` (or `fast_path`)
splits the lines into cells, `numbers` and `stamps` convert the cells, and `rows` drops the rows
that are not samples. `channels_in_rows` reads a table with a channel in each row, and
`settings_beside` one whose first rows also hold settings.
"""
