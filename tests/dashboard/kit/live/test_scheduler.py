"""The newest request wins, visitors take turns, and idle work yields."""

import threading
import time
from queue import Empty, Queue

import pytest

from dashboard.kit.live import Scene
from dashboard.kit.live.ahead import AheadRequest, Priority
from dashboard.kit.live.scheduler import Client, Request, Scheduler
from sortedl1 import InputError

WAIT = 30


class Doing(Scene):
    def __init__(self, work=None, idle=None):
        self.work, self.rest, self.begun = work, idle, Queue()

    def parse(self, texts):
        return texts

    def draw(self, values, context):
        self.begun.put(values["name"])
        return {"text": self.work(values["name"], context) if self.work else values["name"]}

    def idle(self, values, context):
        return self.rest(context) if self.rest else False


def asker(scheduler, scene):
    replies = Queue()

    def ask(name, client=None):
        client = client or Client(lambda header, frame: replies.put({**header, **frame}))
        scheduler.submit(client, Request(scene, {"name": name}, {}, header={"id": name}))
        return client

    return ask, lambda: replies.get(timeout=WAIT)


def until_stopped(context):
    for _ in range(100 * WAIT):
        context.check()
        time.sleep(0.01)
    return "never stopped"


def test_waiting_requests_are_replaced_and_a_busy_hand_goes_to_the_back():
    gate = threading.Event()
    scene = Doing(lambda name, context: gate.wait(WAIT) and name)
    ask, reply = asker(Scheduler(1), scene)
    first = ask("a0")
    assert scene.begun.get(timeout=WAIT) == "a0"
    ask("a1", first), ask("a2", first)
    second = ask("b0")
    ask("c0"), ask("b1", second)
    gate.set()
    assert [reply()["text"] for _ in range(4)] == ["a0", "b1", "c0", "a2"]


def test_what_can_wait_is_left_out_while_others_wait_and_is_drawn_in_idle_time():
    gate = threading.Event()
    scene = Doing(lambda name, context: gate.wait(WAIT) and not context.postpones())
    ask, reply = asker(Scheduler(1), scene)
    ask("a")
    scene.begun.get(timeout=WAIT)
    ask("b")
    gate.set()
    replies = [(item["id"], item["text"], item["keep"]) for item in (reply(), reply(), reply())]
    assert replies == [("a", False, False), ("b", True, True), ("a", True, True)]


def test_a_stale_run_stops_at_its_next_step():
    scene = Doing(lambda name, context: until_stopped(context) if name == "slow" else name)
    ask, reply = asker(Scheduler(2), scene)
    client = ask("slow")
    scene.begun.get(timeout=WAIT)
    ask("new", client)
    assert reply() == {"id": "new", "done": True, "keep": True, "text": "new"}


def test_a_run_whose_visitor_has_left_frees_its_worker():
    scene = Doing(lambda name, context: until_stopped(context) if name == "slow" else name)
    scheduler = Scheduler(1)
    ask, reply = asker(scheduler, scene)
    client = ask("slow")
    scene.begun.get(timeout=WAIT)
    scheduler.disconnect(client)
    ask("other")
    assert reply()["text"] == "other"


def test_idle_work_yields_to_anyone_and_is_taken_up_again():
    starts = Queue()

    def idle(context):
        starts.put(context)
        return not until_stopped(context)

    scheduler = Scheduler(1)
    ask, _ = asker(scheduler, Doing(idle=idle))
    sweeper = ask("sweeper")
    starts.get(timeout=WAIT)
    drag, reply = asker(scheduler, Doing())
    drag("drag")
    assert reply()["text"] == "drag"
    starts.get(timeout=WAIT)
    scheduler.disconnect(sweeper)


def test_bad_input_is_explained_but_a_fault_is_only_logged(caplog):
    def work(name, context):
        raise InputError("K is too large.") if name == "input" else ValueError("a secret")

    ask, reply = asker(Scheduler(1), Doing(work))
    ask("input")
    assert reply()["error"] == "K is too large."
    ask("fault")
    assert "secret" not in reply()["error"] and "a secret" in caplog.text


def ahead(scene, names, priority=Priority.NEAR, partial=False):
    return [AheadRequest(scene, 0, {"name": name}, priority, partial) for name in names]


@pytest.mark.parametrize("priority", [Priority.DRAG, Priority.NEAR, Priority.FAR])
def test_work_ahead_yields_to_anothers_drag_and_stops_when_unwanted(priority):
    stops = Queue()

    def work(name, context):
        try:
            return until_stopped(context)
        finally:
            stops.put(name)

    scheduler, scene, gate = Scheduler(4, cores=3), Doing(work), threading.Event()
    client = Client(lambda header, frame: None)
    scheduler.submit_ahead(client, ahead(scene, "a", priority))
    assert scene.begun.get(timeout=WAIT) == "a"
    drag, reply = asker(scheduler, Doing(lambda name, context: gate.wait(WAIT) and name))
    drag("drag")
    assert stops.get(timeout=WAIT) == "a"
    with pytest.raises(Empty):  # although cores are free
        scene.begun.get(timeout=0.2)
    gate.set()
    assert reply()["text"] == "drag" and scene.begun.get(timeout=WAIT) == "a"
    scheduler.submit_ahead(client, [])
    assert stops.get(timeout=WAIT) == "a"
    with pytest.raises(Empty):
        scene.begun.get(timeout=0.2)


def test_a_spare_core_makes_first_frames_ahead_of_ones_own_drag():
    gate = threading.Event()

    def work(name, context):
        return gate.wait(WAIT) if name == "held" else context.show({"text": "early"})

    scheduler, scene = Scheduler(2, cores=2), Doing(work)
    ask, reply = asker(scheduler, scene)
    client = ask("held")
    scheduler.submit_ahead(client, ahead(scene, "a", Priority.DRAG, partial=True))
    found = reply()
    gate.set()
    assert (found["values"], found["text"], found["done"]) == ({"name": "a"}, "early", False)


def test_near_frames_come_before_idle_work_and_far_ones_after():
    scene = Doing(idle=lambda context: scene.begun.put("idle"))
    scheduler = Scheduler(2)
    ask, _ = asker(scheduler, scene)
    client = ask("shown")
    scheduler.submit_ahead(client, ahead(scene, ["near"]) + ahead(scene, ["far"], Priority.FAR))
    assert [scene.begun.get(timeout=WAIT) for _ in range(4)] == ["shown", "near", "idle", "far"]


def test_work_ahead_waits_for_a_slow_reader():
    scheduler, scene, client = Scheduler(1), Doing(), Client(lambda header, frame: None)
    scheduler.submit_ahead(client, ahead(scene, "abcdef"))
    assert [scene.begun.get(timeout=WAIT) for _ in range(3)] == ["a", "b", "c"]
    with pytest.raises(Empty):
        scene.begun.get(timeout=0.2)
    scheduler.delivered_ahead(client)
    assert scene.begun.get(timeout=WAIT) == "d"
