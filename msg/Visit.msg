# One stop of a route. The robot drives to the station, then takes these steps in order.
# An empty field skips its step.
string station
string put_down  # the part it leaves here
string wait_for  # an event that must appear on the route_events topic
string pick_up   # the part it takes along
