"""`pip install` of everything that needs no ROS. colcon builds from CMakeLists.txt instead."""

from setuptools import find_namespace_packages, setup

found = find_namespace_packages(
    include=["gwo_scheduler", "gwo_scheduler.*", "khepera_driver", "khepera_driver.*"]
)
# setup.cfg maps the last two onto config/ and resource/, which lie outside the package.
setup(packages=[*found, "gwo_scheduler.config", "gwo_scheduler.resource"])
