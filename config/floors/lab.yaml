# A table-top floor for config/cells/lab.yaml: a store and six machines along the walls.
#
# x runs to the right and y up. Headings are degrees anticlockwise from the x axis.
format: 1
unit: mm

table: {centre: [450, 340], size: [900, 680]}

# Put the robot here, at the store's stop, before starting the driver.
home: {at: [450, 130], heading: -90}

# At each stop the robot faces its machine, with 35 mm between them.
stations:
  store:
    stop: {at: [450, 130], heading: -90}
    machine: {centre: [450, 30], size: [140, 60]}
  M1:
    stop: {at: [210, 130], heading: -90}
    machine: {centre: [210, 30], size: [80, 60]}
  M2:
    stop: {at: [130, 340], heading: 180}
    machine: {centre: [30, 340], size: [60, 80]}
  M3:
    stop: {at: [290, 550], heading: 90}
    machine: {centre: [290, 650], size: [80, 60]}
  M4:
    stop: {at: [570, 550], heading: 90}
    machine: {centre: [570, 650], size: [80, 60]}
  M5:
    stop: {at: [770, 380], heading: 0}
    machine: {centre: [870, 380], size: [60, 80]}
  M6:
    stop: {at: [690, 130], heading: -90}
    machine: {centre: [690, 30], size: [80, 60]}

obstacles:
  pillar: {centre: [340, 350], size: [40, 40]}
  tool cabinet: {centre: [575, 350], size: [70, 40]}
  swarf bin: {corners: [[0, 560], [120, 680], [0, 680]]}
  bench: {corners: [[740, 680], [740, 630], [850, 630], [850, 540], [900, 540], [900, 680]]}
