"""The trainer's routes. A real office does not have them."""

from flask import Blueprint
from flask.typing import ResponseReturnValue as Reply

from axlecount.office.rehearsal.stage import Stage
from axlecount.office.web.guard import field


def controls(stage: Stage) -> Blueprint:
    routes = Blueprint("bench", __name__, url_prefix="/api/bench")
    routes.add_url_rule("", "state", stage.state)
    routes.add_url_rule("/offer", "offer", stage.offer)

    @routes.post("/train")
    def train() -> Reply:
        order = field("journey", int), field("speed_kmh", int), field("stop_in", str)
        return {"wait_s": stage.send_train(*order), **stage.state()}

    @routes.post("/switch")
    def switch() -> Reply:
        stage.throw(field("number", int), on=field("on", bool))
        return stage.state()

    @routes.post("/key")
    def key() -> Reply:
        stage.turn_keys()
        return stage.state()

    return routes
