# The floor of the driver's tests and accuracy figures, which depend on these coordinates.
# Release a7576b8 has it as config/floors/paper.yaml.
#
# x runs to the right and y up. Headings are degrees anticlockwise from the x axis.
format: 1
unit: mm

table: {centre: [650, 430], size: [1300, 860]}

# Put the robot here before starting the driver.
home: {at: [660, 110], heading: 90}

# At each stop the robot faces its machine, with 35 mm between them.
stations:
  M1:
    stop: {at: [910, 170], heading: -90}
    machine: {centre: [910, 70], size: [80, 60]}
  M2:
    stop: {at: [780, 380], heading: -90}
    machine: {centre: [780, 280], size: [80, 60]}
  M3:
    stop: {at: [550, 420], heading: -90}
    machine: {centre: [550, 320], size: [80, 60]}
  M4:
    stop: {at: [310, 470], heading: 90}
    machine: {centre: [310, 570], size: [80, 60]}
  M5:
    stop: {at: [150, 300], heading: 180}
    machine: {centre: [50, 300], size: [60, 80]}
  M6:
    stop: {at: [1100, 400], heading: 0}
    machine: {centre: [1200, 400], size: [60, 80]}
  M7:
    stop: {at: [870, 620], heading: 90}
    machine: {centre: [870, 720], size: [80, 60]}
  M8:
    stop: {at: [650, 680], heading: 90}
    machine: {centre: [650, 780], size: [80, 60]}

obstacles:
  pillar: {centre: [1030, 260], size: [40, 40]}
  tool cabinet: {centre: [550, 570], size: [70, 30]}
  pallets: {corners: [[1020, 600], [1160, 560], [1200, 700], [1060, 740]]}
  rack: {corners: [[240, 80], [440, 80], [440, 200], [390, 200], [390, 130], [240, 130]]}
