# A floor to start from: a table for a Khepera II, which is 70 mm across.
# `gwo-scheduler show floor.yaml` draws it, and where the robot has room to drive.
#
# x runs to the right and y up. A heading is in degrees anticlockwise from the x axis:
# 0 faces right, 90 up, 180 left and -90 down.
format: 1
unit: mm  # or cm, or m

# A shape is a rectangle, {centre: [x, y], size: [along x, along y]},
# or any polygon, {corners: [[x, y], ...]}.
table: {centre: [400, 300], size: [800, 600]}

# Where the robot stands when the driver starts. At the depot's stop, it can load at once.
home: {at: [400, 130], heading: -90}

# A station for each of the cell's machines, and one for its depot.
# `stop` is where the robot's centre halts, here facing the machine from 70 mm away.
# `machine` is the shape that it must not touch.
stations:
  store:
    stop: {at: [400, 130], heading: -90}
    machine: {centre: [400, 30], size: [140, 60]}
  saw:
    stop: {at: [130, 280], heading: 180}
    machine: {centre: [30, 280], size: [60, 100]}
  lathe:
    stop: {at: [340, 470], heading: 90}
    machine: {centre: [340, 570], size: [120, 60]}
  mill:
    stop: {at: [670, 330], heading: 0}
    machine: {centre: [770, 330], size: [60, 100]}

# Anything else that is in the way. Leave aisles more than 130 mm wide.
obstacles:
  pillar: {centre: [420, 310], size: [50, 50]}
  bench: {corners: [[640, 600], [800, 480], [800, 600]]}
