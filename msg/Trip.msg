# One trip of a schedule. A loaded trip's time includes loading and unloading.
string robot
string part  # empty for an empty trip
string origin
string destination
float64 start
float64 end
