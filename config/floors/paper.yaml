# A table-top floor for config/cells/paper.yaml. This layout is ours: the paper publishes none.
# It is fitted so that legs take about as long as the paper's Table II says, at that cell's `robot`.
#
# x runs to the right and y up. Headings are degrees anticlockwise from the x axis.
format: 1
unit: mm

table: {centre: [850, 400], size: [1700, 800]}

# Put the robot here before starting the driver.
home: {at: [1000, 260], heading: 0}

# At each stop the robot faces its machine, with 35 mm between them.
stations:
  M1:
    stop: {at: [1400, 230], heading: 180}
    machine: {centre: [1300, 230], size: [60, 80]}
  M2:
    stop: {at: [1260, 430], heading: -90}
    machine: {centre: [1260, 330], size: [80, 60]}
  M3:
    stop: {at: [810, 370], heading: -90}
    machine: {centre: [810, 270], size: [80, 60]}
  M4:
    stop: {at: [440, 160], heading: 90}
    machine: {centre: [440, 260], size: [80, 60]}
  M5:
    stop: {at: [150, 120], heading: 180}
    machine: {centre: [50, 120], size: [60, 80]}
  M6:
    stop: {at: [1580, 470], heading: 90}
    machine: {centre: [1580, 570], size: [80, 60]}
  M7:
    stop: {at: [1210, 620], heading: 0}
    machine: {centre: [1310, 620], size: [60, 80]}
  M8:
    stop: {at: [900, 550], heading: 0}
    machine: {centre: [1000, 550], size: [60, 80]}

obstacles:
  pillar: {centre: [770, 470], size: [40, 40]}
  tool cabinet: {centre: [1090, 520], size: [80, 60]}
  pallets: {corners: [[480, 560], [620, 520], [660, 660], [520, 700]]}
  rack: {corners: [[0, 480], [60, 480], [60, 740], [320, 740], [320, 800], [0, 800]]}
