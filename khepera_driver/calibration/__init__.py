"""Measuring a robot's wheels and infrared sensors, with the known floor as the ruler."""
