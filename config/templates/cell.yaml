# A cell to start from: change the machines and parts to yours. Times are in seconds.
# After each change, `gwo-scheduler validate cell.yaml` lists any faults, and
# `gwo-scheduler show cell.yaml` draws what you wrote.
format: 1
name: my cell

# What is minimised: makespan (when the last part is done), travel (all the robot's driving),
# or loaded (its driving with a part).
objective: makespan

# Each machine, and the depot, needs a station of the same name on the floor.
machines: [saw, lathe, mill]
depot: store  # where the parts and the robot start
floor: floor.yaml

# Travel times are worked out from the floor. To use measured ones instead, give a matrix:
# travel:
#   to: [store, saw, lathe, mill]
#   from:
#     store: [0, 6, 8, 6]
#     saw: [6, 0, 6, 9]
#     lathe: [8, 6, 0, 6]
#     mill: [6, 9, 6, 0]

# Further settings, with their defaults:
# robots: 1  # any number can be planned for, but one is driven
# return_to_depot: false  # whether finished parts are carried back
# tool_change_time: 0  # between operations that name different tools
# setup_time: 0  # between operations with different tool access directions (`tads`)

parts:
  # With no `plan`, the operations are done in the order listed.
  shaft:
    operations:
      cut: {saw: 8}  # 8 s on the saw
      turn: {lathe: 20}
      keyway: {mill: 9, lathe: 16}  # on either machine: the search chooses

  # In a `plan`, a list is a sequence, `any_order` does all its entries, and `either` does one.
  bracket:
    plan: [cut, {any_order: [face, {either: [bore, [drill, ream]]}]}]
    operations:
      cut: {saw: 6}
      face: {mill: 12}
      bore: {lathe: 14}
      drill: {mill: 5}
      ream: {mill: 6, lathe: 8}

  bush:
    release: 15  # its earliest start
    operations:
      # An operation can list several ways, each with its tool.
      turn:
        - {tool: carbide, times: {lathe: 10}}
        - {tool: steel, times: {lathe: 15, mill: 22}}
