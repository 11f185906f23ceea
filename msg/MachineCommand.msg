# Asks a machine for one operation on a part that lies at its station.
# It is repeated until the machine reports, so a machine must do each id only once.
string id
string machine
string part
string operation
string tool       # may be empty
string tad        # may be empty
float64 duration  # as planned, in seconds
