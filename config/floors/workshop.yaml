# A table-top floor for config/cells/workshop.yaml: a depot and four machines along the walls.
#
# x runs to the right and y up. Headings are degrees anticlockwise from the x axis.
format: 1
unit: mm

table: {centre: [350, 250], size: [700, 500]}

# Put the robot here, at the depot's stop, before starting the driver.
home: {at: [350, 130], heading: -90}

# At each stop the robot faces its machine, with 35 mm between them.
stations:
  depot:
    stop: {at: [350, 130], heading: -90}
    machine: {centre: [350, 30], size: [140, 60]}
  saw:
    stop: {at: [130, 200], heading: 180}
    machine: {centre: [30, 200], size: [60, 80]}
  lathe:
    stop: {at: [240, 370], heading: 90}
    machine: {centre: [240, 470], size: [80, 60]}
  mill:
    stop: {at: [460, 370], heading: 90}
    machine: {centre: [460, 470], size: [80, 60]}
  drill:
    stop: {at: [570, 200], heading: 0}
    machine: {centre: [670, 200], size: [60, 80]}

obstacles:
  bench: {centre: [630, 40], size: [140, 80]}
