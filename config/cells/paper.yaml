# The cell of M. Petrović and Z. Miljković, "Grey Wolf Optimization Algorithm for Single Mobile
# Robot Scheduling". Times are in seconds, from the paper's Tables I and II.
#
# The networks, machines, tools and TADs are model-inferred: the paper's Fig. 2 was not available,
# so they come from the same group's published 25-operation network. 47 of the 48 time vectors
# agree with it (P1's operation 4 differs), and all 19 triples of the paper's Fig. 3 fit.
# The floor and the robot's limits are ours, fitted to the travel times: the paper gives neither.
format: 1
name: paper
note: Times are the paper's; networks, machines, tools and TADs are model-inferred; the floor is ours.
objective: travel
floor: ../floors/paper.yaml
robot:
  max_linear_speed: 0.144  # 18 of the firmware's steps
  max_linear_acceleration: 0.8
  max_angular_speed: 6
  max_angular_acceleration: 30

machines: [M1, M2, M3, M4, M5, M6, M7, M8]

travel:
  to:   [M1, M2, M3, M4, M5, M6, M7, M8]
  from:
    M1: [ 0,  4,  8, 10, 12,  5,  6, 14]
    M2: [ 4,  0,  3,  7, 11,  5,  4,  6]
    M3: [ 8,  3,  0,  5,  7,  9,  8,  4]
    M4: [10,  7,  5,  0,  4, 14, 12,  6]
    M5: [12, 11,  7,  4,  0, 18, 12, 10]
    M6: [ 5,  5,  9, 14, 18,  0,  6,  8]
    M7: [ 6,  4,  8, 12, 12,  6,  0,  3]
    M8: [14,  6,  4,  6, 10,  8,  3,  0]

parts:
  P1:
    plan:
      either:
        - [1, 2, {either: [[3, 4], [5, 6]]}, {either: [7, 8]}, 9]
        - [10, 11, 12, 13, {either: [14, 15]}, 16]
    operations:
      1:
        - {tool: T1, tads: [+z], times: {M1: 2.3, M2: 4.6, M3: 3.8}}
        - {tool: T2, tads: [+z], times: {M1: 3.3, M2: 6.5, M3: 5.5}}
      2:
        - {tool: T3, tads: [+z], times: {M1: 1.2, M2: 1.9, M3: 2.0}}
        - {tool: T4, tads: [+z], times: {M1: 1.0, M2: 1.5, M3: 1.6}}
      3:
        - {tool: T6, tads: [+z, -z], times: {M7: 5.5, M8: 3.8}}
      4:
        - {tool: T7, tads: [+z, -z], times: {M7: 4.8, M8: 8.1}}
      5:
        - {tool: T6, tads: [+z, -z], times: {M5: 3.3, M6: 3.4}}
      6:
        - {tool: T7, tads: [+z, -z], times: {M5: 10.7, M6: 24.1}}
      7:
        - {tool: T1, tads: [-z], times: {M1: 2.3, M2: 4.6, M3: 3.8}}
        - {tool: T2, tads: [-z], times: {M1: 3.3, M2: 6.5, M3: 5.5}}
      8:
        - {tool: T11, tads: [+x, -x, +y, -y], times: {M4: 5.7, M5: 4.2, M6: 2.8}}
      9:
        - {tool: T1, tads: [-z], times: {M1: 0.5, M2: 1.0, M3: 0.8}}
        - {tool: T3, tads: [-z], times: {M1: 0.7, M2: 1.4, M3: 1.1}}
        - {tool: T4, tads: [-z], times: {M1: 0.4, M2: 0.8, M3: 0.7}}
      10:
        - {tool: T9, tads: [-z], times: {M4: 2.7, M5: 2.9, M6: 2.8}}
        - {tool: T10, tads: [-z], times: {M4: 2.8, M5: 2.4, M6: 2.5}}
      11:
        - {tool: T9, tads: [-z], times: {M5: 4.6, M6: 7.2}}
      12:
        - {tool: T6, tads: [+z, -z], times: {M1: 3.3, M2: 4.8, M3: 3.3}}
      13:
        - {tool: T7, tads: [+z, -z], times: {M1: 13.4, M2: 26.6, M3: 30.2}}
      14:
        - {tool: T9, tads: [+x, -x, +y, -y], times: {M4: 2.7, M5: 2.9, M6: 2.9}}
        - {tool: T10, tads: [+x, -x, +y, -y], times: {M4: 2.8, M5: 2.4, M6: 2.4}}
      15:
        - {tool: T11, tads: [+z], times: {M4: 5.7, M5: 4.2, M6: 2.8}}
      16:
        - {tool: T10, tads: [+z], times: {M5: 3.1, M6: 3.2}}

  P2:
    plan:
      either:
        - [1, 2, {either: [[3, 4], [5, 6]]}, 7, {either: [8, 9]}, 10]
        - [11, 12, 13, {either: [14, 15]}, {any_order: [16, 17]}, 18]
    operations:
      1:
        - {tool: T1, tads: [+z], times: {M1: 2.3, M2: 4.6, M3: 3.8}}
        - {tool: T2, tads: [+z], times: {M1: 3.3, M2: 6.5, M3: 5.5}}
      2:
        - {tool: T10, tads: [+z], times: {M5: 3.1, M6: 3.2}}
      3:
        - {tool: T6, tads: [+z, -z], times: {M7: 5.5, M8: 3.8}}
      4:
        - {tool: T8, tads: [+z], times: {M7: 34.3, M8: 13.7}}
      5:
        - {tool: T6, tads: [+z, -z], times: {M5: 3.3, M6: 3.4}}
      6:
        - {tool: T8, tads: [+z], times: {M5: 30.2, M6: 13.4}}
      7:
        - {tool: T1, tads: [+z], times: {M1: 0.7, M2: 0.8, M3: 0.9}}
      8:
        - {tool: T1, tads: [-z], times: {M1: 2.3, M2: 4.6, M3: 3.8}}
        - {tool: T2, tads: [-z], times: {M1: 3.3, M2: 6.5, M3: 5.5}}
      9:
        - {tool: T11, tads: [+x, -x, +y, -y], times: {M4: 5.7, M5: 4.2, M6: 2.8}}
      10:
        - {tool: T1, tads: [-z], times: {M1: 0.5, M2: 1.0, M3: 0.8}}
        - {tool: T3, tads: [-z], times: {M1: 0.7, M2: 1.4, M3: 1.1}}
        - {tool: T4, tads: [-z], times: {M1: 0.4, M2: 0.8, M3: 0.7}}
      11:
        - {tool: T9, tads: [-z], times: {M4: 2.7, M5: 2.9, M6: 2.8}}
        - {tool: T10, tads: [-z], times: {M4: 2.8, M5: 2.4, M6: 2.5}}
      12:
        - {tool: T9, tads: [-z], times: {M5: 4.6, M6: 7.2}}
      13:
        - {tool: T6, tads: [+z, -z], times: {M1: 3.3, M2: 4.8, M3: 3.3}}
      14:
        - {tool: T9, tads: [+x, -x, +y, -y], times: {M4: 2.7, M5: 2.9, M6: 2.9}}
        - {tool: T10, tads: [+x, -x, +y, -y], times: {M4: 2.8, M5: 2.4, M6: 2.4}}
      15:
        - {tool: T11, tads: [+z], times: {M4: 5.7, M5: 4.2, M6: 2.8}}
      16:
        - {tool: T3, tads: [+z], times: {M1: 1.2, M2: 1.9, M3: 2.0}}
        - {tool: T4, tads: [+z], times: {M1: 1.0, M2: 1.5, M3: 1.6}}
      17:
        - {tool: T5, tads: [+z], times: {M1: 1.1, M2: 1.5, M3: 1.8}}
      18:
        - {tool: T12, tads: [+z], times: {M5: 0.5, M6: 0.6}}

  P3:
    plan:
      either:
        - [1, 2, 3, {either: [4, 5]}, 6, 7]
        - [8, 9, 10, {either: [11, 12]}, 13, 14]
    operations:
      1:
        - {tool: T1, tads: [+z], times: {M1: 2.3, M2: 4.6, M3: 3.8}}
        - {tool: T2, tads: [+z], times: {M1: 3.3, M2: 6.5, M3: 5.5}}
      2:
        - {tool: T10, tads: [+z], times: {M5: 3.1, M6: 3.2}}
      3:
        - {tool: T1, tads: [+z], times: {M1: 0.6, M2: 0.7, M3: 0.8}}
      4:
        - {tool: T1, tads: [-z], times: {M1: 2.3, M2: 4.6, M3: 3.8}}
        - {tool: T2, tads: [-z], times: {M1: 3.3, M2: 6.5, M3: 5.5}}
      5:
        - {tool: T11, tads: [+x, -x, +y, -y], times: {M4: 5.7, M5: 4.2, M6: 2.8}}
      6:
        - {tool: T9, tads: [-z], times: {M5: 4.6, M6: 7.2}}
      7:
        - {tool: T11, tads: [+x, -x, +y, -y], times: {M4: 10.8, M5: 9.7, M6: 7.4}}
      8:
        - {tool: T9, tads: [-z], times: {M4: 2.7, M5: 2.9, M6: 2.8}}
        - {tool: T10, tads: [-z], times: {M4: 2.8, M5: 2.4, M6: 2.5}}
      9:
        - {tool: T1, tads: [-z], times: {M1: 0.5, M2: 1.0, M3: 0.8}}
        - {tool: T3, tads: [-z], times: {M1: 0.7, M2: 1.4, M3: 1.1}}
        - {tool: T4, tads: [-z], times: {M1: 0.4, M2: 0.8, M3: 0.7}}
      10:
        - {tool: T9, tads: [-z], times: {M4: 4.3, M5: 3.5, M6: 6.8}}
      11:
        - {tool: T9, tads: [+x, -x, +y, -y], times: {M4: 2.7, M5: 2.9, M6: 2.9}}
        - {tool: T10, tads: [+x, -x, +y, -y], times: {M4: 2.8, M5: 2.4, M6: 2.4}}
      12:
        - {tool: T11, tads: [+z], times: {M4: 5.7, M5: 4.2, M6: 2.8}}
      13:
        - {tool: T3, tads: [+z], times: {M1: 1.2, M2: 1.9, M3: 2.0}}
        - {tool: T4, tads: [+z], times: {M1: 1.0, M2: 1.5, M3: 1.6}}
      14:
        - {tool: T12, tads: [+z], times: {M5: 0.4, M6: 0.5}}
