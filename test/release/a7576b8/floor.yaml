format: 1
unit: cm

table: {centre: [35, 26], size: [70, 52]}
home: {at: [35, 14], heading: -80}

stations:
  store:
    stop: {at: [35, 13], heading: -90}
    machine: {centre: [35, 3], size: [14, 6]}
  saw:
    stop: {at: [13, 22], heading: 180}
    machine: {centre: [3, 22], size: [6, 9]}
  mill:
    stop: {at: [30, 39], heading: 90}
    machine: {corners: [[25, 46], [35, 46], [36, 52], [24, 52]]}
  01:
    stop: {at: [57, 28], heading: 0}
    machine: {centre: [67, 28], size: [6, 10]}

obstacles:
  pillar: {centre: [35, 26], size: [3, 2]}
  swarf bin: {corners: [[0, 42], [10, 52], [0, 52]]}
