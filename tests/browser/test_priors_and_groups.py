"""Tones, γ, leads together and a complex file, reached by clicks and held against the library."""

import numpy as np
import pytest

import sortedl1 as sl
from sortedl1.signals import bundled_ecg
from tests.support.browser import scores, slider

expect = pytest.importorskip("playwright.sync_api").expect


def test_tones_then_leads_together_then_a_complex_file(server, page, settle, tmp_path):
    def type_value(name, value):
        page.locator(f"input[data-for={name}]").fill(value)
        page.keyboard.press("Enter")
        page.wait_for_url(f"**{name}={value}**")
        settle(page)

    def upload(name):
        page.locator("[data-signal=upload]").click()
        page.locator(".st-key-signal-panel input[type=file]").set_input_files(tmp_path / name)
        page.get_by_role("heading", name=name).wait_for()
        settle(page)

    def l1_error(problem):
        return np.abs(sl.solve(problem, "l1").x - problem.truth) ** 2

    page.goto(server.url)
    settle(page)
    page.locator("[data-signal=tones]").click()
    expect(page.locator("[data-slot=spectrum] figcaption")).to_be_visible()
    settle(page)
    assert scores(page)["l1"] < 1e-12
    type_value("off_grid", "0.5")
    tones = sl.Problem.synthetic("tones", 256, 64, 5, sensing="samples", off_grid=0.5)
    assert scores(page)["l1"] == pytest.approx(l1_error(tones).mean())

    ecg = bundled_ecg().read(0, 0, 258).samples
    leads = np.column_stack([ecg[:256], -2 * ecg[1:257], ecg[2:] ** 2])
    np.save(tmp_path / "leads.npy", leads)
    upload("leads.npy")
    expect(page.get_by_role("radio", name="Weights")).to_be_checked()
    page.get_by_role("switch", name="All leads together").click()
    type_value("gamma", "0.75")
    together = sl.Problem.measure(leads, 100, wavelet="db10", gamma=0.75)
    assert scores(page)["l1"] == pytest.approx(l1_error(together)[:, 0].mean())
    alone = page.locator("[data-method=l1]").get_attribute("data-alone")
    assert float(alone) == pytest.approx(l1_error(together.lead(0)).mean())

    rng = np.random.default_rng(0)
    A, x = np.fft.fft(np.eye(64))[rng.permutation(64)[:20]], np.zeros(64, complex)
    x[rng.permutation(64)[:13]] = np.exp(2j * np.pi * rng.random(13))
    prior = rng.uniform(0.5, 2, 64)
    np.savez(tmp_path / "complex.npz", A=A, b=A @ x, truth=x, weights=prior)
    upload("complex.npz")
    problem = sl.Problem(A, A @ x, truth=x)
    assert slider(page, "gamma").count() == 0
    assert scores(page)["l1"] == pytest.approx(l1_error(problem.with_prior(prior)).mean())
    page.get_by_role("button", name="How it is read").click()
    page.get_by_role("dialog").get_by_role("combobox", name="Weights").click()
    page.get_by_role("option", name="none").click()
    settle(page)
    page.get_by_role("dialog").get_by_role("button", name="Close").click()
    settle(page)
    assert scores(page)["l1"] == pytest.approx(l1_error(problem).mean())
