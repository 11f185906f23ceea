# The Khepera II, as the scheduler and its driver both see it. Units are m, s and rad.
name: Khepera
radius: 0.035
gripping_time: 2.6  # to pick a part up or put it down, with a gripper

# What a cell's `robot` or the driver's parameters may set: [default, least, most].
settings:
  max_linear_speed: [0.1, 0.01, 0.2]
  max_linear_acceleration: [0.2, 0.05, 2]
  max_angular_speed: [3, 0.5, 6]
  max_angular_acceleration: [8, 2, 30]
  clearance: [0.03, 0.01, 1]

# Travel times follow from these, and stored schedules are checked against those times.
steering:
  lookahead: 0.035
  sharp_corner: 0.5235987755982988  # 30 degrees
  shortest_run: 0.003
  arrival_tolerance: 0.004
  end_tolerance: 0.0008
  heading_tolerance: 0.01
  braking_share: 0.7
  curve_share: 0.7
  closing_time: 0.135  # about the controller's, less the lag of the motors and half a cycle
  stopping_time: 0.05  # one cycle
  settling_time: 0.3   # a cycle each to begin and to plan, and four to be seen at rest
  speed_step: 0.008    # the firmware's
  wheel_separation: 0.0525
