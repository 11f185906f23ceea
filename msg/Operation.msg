# One operation of a schedule. A tool or tool access direction that it lacks is empty.
string part
string operation
string machine
string tool
string tad
float64 start
float64 end
float64 arrives  # when the lot took its place, if no trip tells; else the same as start
