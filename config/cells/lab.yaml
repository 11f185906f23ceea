# A small teaching cell, served by one Khepera II with a gripper. Times are in seconds.
# It has no `travel` matrix: the times come from the floor and the robot's limits.
#
#   M1, M2  lathes    M3  mill    M4  drill press    M5  grinder    M6  machining centre
format: 1
name: lab
note: An invented cell. Travel times come from its floor.
objective: makespan
floor: ../floors/lab.yaml
robot: {gripper: true}

machines: [M1, M2, M3, M4, M5, M6]
depot: store

parts:
  P1:  # a shaft; only M5 grinds
    operations:
      turn: {M1: 20, M2: 34}
      keyway: {M3: 14, M6: 11}
      grind: {M5: 16}
  P2:  # a bracket, whose hole is bored, or drilled and reamed
    plan: [face, {either: [bore, [drill, ream]]}]
    operations:
      face: {M3: 24, M6: 18}
      bore: {M2: 20, M6: 17}
      drill: {M4: 8}
      ream: {M4: 7, M5: 10}
  P3:  # a bush
    operations:
      turn: {M1: 29, M2: 15}
      hone: {M2: 19, M5: 12}
  P4:  # a flange
    plan: [turn, {any_order: [holes, flats]}]
    operations:
      turn: {M1: 31, M2: 22}
      holes: {M3: 15, M4: 10, M6: 12}
      flats: {M3: 12, M6: 10}
  P5:  # a cover plate, finished by milling or by grinding
    plan: [pocket, tap, {either: [skim, grind]}]
    operations:
      pocket: {M3: 30, M6: 21}
      tap: {M4: 11}
      skim: {M3: 15, M6: 13}
      grind: {M5: 12}
  P6:  # a pulley, whose groove is turned or milled
    plan: [turn, {either: [groove, mill groove]}, cross hole]
    operations:
      turn: {M1: 17, M2: 28}
      groove: {M1: 13, M2: 11}
      mill groove: {M3: 16, M6: 12}
      cross hole: {M4: 8, M6: 9}
