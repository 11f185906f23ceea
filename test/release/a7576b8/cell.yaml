format: 1
name: bracket line
note: An invented cell that uses nearly every key.
objective: makespan
floor: floor.yaml
machines: [saw, mill, 01]
robots: 1
depot: store
return_to_depot: true
loading_time: 3  # unloading takes the gripper's default
tool_change_time: 1.5
setup_time: 0.75
robot:
  max_linear_speed: 0.12
  max_linear_acceleration: 0.25
  max_angular_speed: 2.5
  max_angular_acceleration: 7
  clearance: 0.025
  gripper: true

parts:
  bracket:
    plan: [cut, {any_order: [face, {either: [bore, [pilot, ream]]}]}, {either: [deburr, []]}]
    operations:
      cut: {saw: 5, mill: 8}
      face:
        - {tool: T1, tads: [+z, -z], times: {mill: 6}}
        - {tool: T2, tads: [+x], times: {mill: 4, 01: 11}}
      bore:
        - {tool: T3, tads: [-z], times: {mill: 7}}
      pilot: {01: 1}
      ream: {01: 2.25}
      deburr: {saw: 3}
  shaft:
    release: 12
    after: {groove: [turn], polish: [turn]}
    operations:
      polish: {01: 3, saw: 6 s}
      turn:
        - {tool: T1, tads: [+x], times: {mill: 4, 01: 9}}
      groove:
        - {tool: T2, tads: [-x], times: {mill: 2, 01: 5}}
  pin:
    operations:
      cut: {saw: 2}
      chamfer: {saw: 1.5, 01: 1}
