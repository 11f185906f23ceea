"""`pip install` of everything that needs no ROS. colcon builds from CMakeLists.txt instead."""

from setuptools import setup

setup()
