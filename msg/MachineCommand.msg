# Asks a machine for one operation on a part that lies at its station.
# It is repeated until the machine reports, so a machine must do each id only once.
# On machine_set_ups it asks for the set-up before that operation, and needs no report.
string id
string machine
string part
string operation
string tool       # may be empty
string tad        # may be empty
float64 duration  # as planned, in seconds
string product    # the cell's part, of which `part` is a lot
uint32 pieces 1   # in the lot
string family     # may be empty
# Pairs of from and until, in seconds after the start, for which the machine is closed and must
# stand. They are part of the duration.
float64[] closed
