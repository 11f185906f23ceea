# A small invented workshop. Its routings, orders, shifts, changeovers and travel times are the
# sheets of workshop.xlsx, which can be planned by itself. This file adds the floor to drive on.
format: 1
name: workshop
parts: workshop.xlsx
travel: workshop.xlsx
floor: ../floors/workshop.yaml
