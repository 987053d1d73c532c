"""A frame's sliders list the values that the browser would send."""

from dashboard.kit.live.controls import slider, timeline
from dashboard.kit.live.slider_values import slider_values
from dashboard.kit.settings import Real


def test_plain_and_logarithmic_sliders_and_the_timeline():
    r = Real("r", 1.0, "r", "", low=0.0, high=100.0, step=0.1)
    frame = {"a": slider(r, 0.2, span=(0, 0.3), also={"focus": "l1"}), "b": None}
    found = slider_values(frame | {"c": timeline("moment", 1, 3, "Round 1", 0.5)})
    assert found["r"].changes == [{"focus": "l1", "r": text} for text in ("0", "0.1", "0.2", "0.3")]
    assert [item["moment"] for item in found["moment"].changes] == ["0", "1", None]
    assert (found["r"].position, found["moment"].position) == (2, 1)
    powers = slider_values({"a": slider(r, 10, span=(1, 100), log=True)})["r"]
    assert (powers.position, powers.changes[60], powers.changes[1]) == (
        60,
        {"r": "10"},
        {"r": "1.04"},
    )
