"""A released link hides the controls that it hid, wherever the page draws them."""

import pytest
from streamlit.testing.v1.element_tree import Block, Widget

from dashboard.lecture.hiding import hidden_names, style_sheet
from tests.dashboard.pages import open_page

SMALL = "n=32&m=16&s=4&methods=l1,two-level"
TUNE = f"{SMALL}&t_size=3&t_trials=1&t_unseen=0&t_refine=0"


def shown_keys(block, hidden):
    """The keys of the widgets that are neither hidden nor inside a hidden container."""
    keys = set()
    for child in block.children.values():
        if isinstance(child, Widget):
            keys |= {child.key} - hidden
        elif isinstance(child, Block) and child.key not in hidden:
            keys |= shown_keys(child, hidden)
    return keys


@pytest.mark.parametrize(
    ("page", "query", "links"),
    [
        (
            "tune",
            TUNE,
            {"sidebar": "methods kind", "t_method": "methods", "t_against": "methods"},
        ),
        (
            "recovery_curve",
            "methods=l1",
            {"sidebar": "methods rc_against rc_kind rc_sensing", "rc_methods": "methods"},
        ),
        (
            "whole_record",
            "w_to=1",
            {"sidebar": "methods m n w_from w_to", "w_also": "methods", "m": "m"},
        ),
    ],
)
def test_a_name_hides_its_controls_on_the_page_and_no_others(page, query, links):
    main = open_page(query, page).main
    everything = shown_keys(main, set())
    for name, expected in links.items():
        assert everything - shown_keys(main, set(hidden_names([name]))) == set(expected.split())


def test_the_sidebars_name_leaves_the_stages_sliders_and_the_examples():
    assert {"K", "m", "s", "snr", "toolbar", "preset"}.isdisjoint(hidden_names(["sidebar"]))
    assert '[data-control="methods"]' in style_sheet(["sidebar"])


@pytest.mark.parametrize(
    ("name", "key"), [("toolbar", "toolbar"), ("signal", "signal"), ("sidebar", "signal")]
)
def test_the_signal_row_is_hidden_although_it_holds_a_component(name, key):
    assert f".st-key-{key}," in style_sheet([name])


@pytest.mark.parametrize(
    ("name", "hides_the_list"),
    [
        ("record", True),
        ("physionet-database", True),
        ("physionet.database", True),
        ("physionet-pasted", False),
    ],
)
def test_the_released_ways_to_name_a_record_hide_the_search(name, hides_the_list):
    main = open_page("signal=physionet", "explore").main
    hidden = shown_keys(main, set()) - shown_keys(main, set(hidden_names([name])))
    assert hidden == {"physionet.search"}
    assert (".st-key-records," in style_sheet([name])) == hides_the_list
