"""The services that steer a run: pause, resume and add_parts."""

from functools import partial

from rclpy.node import Node
from std_srvs.srv import Trigger

from gwo_scheduler.dispatch.run import Run
from gwo_scheduler.model.cell import Cell
from gwo_scheduler.ros.scheduler.schedule_messages import read_wanted
from gwo_scheduler.ros.scheduler.schedule_server import ScheduleServer
from gwo_scheduler.srv import AddParts

_NO_RUN = "no run is under way; send a goal to `schedule`"


def serve_controls(node: Node, cell: Cell, server: ScheduleServer) -> None:
    node.create_service(Trigger, "pause", partial(_set_paused, server, True))
    node.create_service(Trigger, "resume", partial(_set_paused, server, False))
    node.create_service(AddParts, "add_parts", partial(_add_parts, cell, server))


def _set_paused(
    server: ScheduleServer, paused: bool, _: Trigger.Request, response: Trigger.Response
) -> Trigger.Response:
    response.success = server.tell(lambda run: run.set_paused(paused))
    response.message = ("paused" if paused else "running") if response.success else _NO_RUN
    return response


def _add_parts(
    cell: Cell, server: ScheduleServer, request: AddParts.Request, response: AddParts.Response
) -> AddParts.Response:
    def add(run: Run) -> None:
        try:
            wanted = read_wanted(cell, request.parts, request.orders)
            names = [lot.name for lot in run.lots_for(wanted)]
        except ValueError as refusal:
            response.message = str(refusal)
            return
        run.add_parts(wanted, run.time)
        response.success, response.message, response.names = True, "added", names

    response.message = _NO_RUN
    server.tell(add)
    return response
