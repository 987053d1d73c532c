"""The first rows of a recording as they were understood, beside a plot of them."""

import re

import numpy as np
import pandas as pd
import streamlit as st

from dashboard.kit import widgets
from dashboard.problem.sources.preview_chart import heading, preview_chart
from sortedl1.signals import Recording

_HEIGHT = 320
_ROWS = 100
_SAMPLES = 1000
_LISTED = 12
_PLOTTED = 3


def draw_preview(recording: Recording, chosen: int) -> None:
    """Show the chosen channel first, and the others that have its rate."""
    fs = recording.channels[chosen].fs
    others = [i for i, item in enumerate(recording.channels) if item.fs == fs and i != chosen]
    signals = [recording.read(i, 0, _SAMPLES) for i in (chosen, *others[: _LISTED - 1])]
    ticks = np.arange(min(_ROWS, signals[0].samples.size))
    columns = {"Time (s)": pd.Series(ticks / fs)} if fs else {"Sample": pd.Series(ticks)}
    for signal in signals:
        # The table can be downloaded, and a spreadsheet would run a name such as =A1.
        name = re.sub(r"^(?=[-+=@])", "'", heading(signal))
        while name in columns:
            name += " "  # Names may repeat in a file, but not in a table.
        columns[name] = pd.Series(signal.samples[: ticks.size])
    table, chart = st.columns([2, 3])
    plain = {name: st.column_config.NumberColumn(format="%.6g") for name in columns}
    table.dataframe(
        pd.DataFrame(columns),
        hide_index=True,
        height=_HEIGHT,
        row_height=28,
        column_config=plain,
        placeholder="gap",
    )
    varying = [s for s in signals[1:] if np.unique(s.samples).size > 1]
    with chart:
        figure = preview_chart([signals[0], *varying[: _PLOTTED - 1]], ticks.size, _HEIGHT)
        widgets.show_chart(
            figure, "preview", alt="The first samples of the file, as they were read"
        )
    total = len(recording.channels)
    some = f" of {len(signals)} of the {total:,} channels" if len(signals) < total else ""
    st.caption(f"The first {ticks.size} rows{some}, as understood. They are shaded in the plot.")
