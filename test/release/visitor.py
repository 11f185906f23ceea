"""Starts nodes in a namespace of their own, and talks to them as a user's node would."""

import contextlib
import secrets

import rclpy
from rcl_interfaces.srv import GetParameters
from rclpy.executors import SingleThreadedExecutor
from rclpy.parameter import parameter_value_to_python

from support import wait_until


class Visitor(contextlib.AbstractContextManager):
    def __init__(self, context, processes):
        self.namespace = f"/release_{secrets.token_hex(4)}"
        self.node = rclpy.create_node("visitor", namespace=self.namespace, context=context)
        self._processes = processes
        self._executor = SingleThreadedExecutor(context=context)
        self._executor.add_node(self.node)

    def __exit__(self, *_):
        self._executor.shutdown()
        self.node.destroy_node()

    def start(self, *command, ros=(), parameters=None, **options):
        words = ["--ros-args", "-r", f"__ns:={self.namespace}", *ros]
        for name, value in (parameters or {}).items():
            words += ["-p", f"{name}:={value}"]
        return self._processes.start(*command, *words, **options)

    def wait(self, condition, what, **options):
        def spin():
            for process in self._processes.started:
                assert process.poll() is None, process.output
            self._executor.spin_once(timeout_sec=0.05)

        return wait_until(condition, what, poll=spin, **options)

    def call(self, kind, service, **fields):
        """Asks again until answered, as a service just found may lose its first reply."""
        client = self.node.create_client(kind, service)
        self.wait(client.service_is_ready, service)
        replies = []

        def ask():
            replies.append(client.call_async(kind.Request(**fields)))

        ask()
        timer = self.node.create_timer(1.0, ask)
        reply = self.wait(lambda: next((r for r in replies if r.done()), None), service)
        self.node.destroy_timer(timer)
        return reply.result()

    def parameters(self, node, names):
        values = self.call(GetParameters, f"{node}/get_parameters", names=names).values
        return dict(zip(names, map(parameter_value_to_python, values), strict=True))
