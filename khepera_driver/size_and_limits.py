"""The Khepera II's size, limits and steering, from resource/robots/khepera.yaml."""

from gwo_scheduler.floor.robot import robot_of_kind

KHEPERA = robot_of_kind("khepera")
ROBOT_RADIUS = KHEPERA.radius
