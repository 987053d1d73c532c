"""Press a page's buttons, and wait for its run."""

import time


def until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def press(app, label):
    next(button for button in app.button if button.label == label).click().run()
    assert not app.exception


def text_of(app):
    return " ".join(item.value for item in app.main.markdown).replace("\\", "")


def finish(app):
    run = app.session_state["studies.latest"]
    until(lambda: not run.active)
    assert run.error is None and not app.run().exception
    return run.results()
