# A schedule with its metrics, as in its JSON form. Every field is empty when there is none.
string objective
float64 value
float64 lower_bound
string status  # optimal or feasible; incomplete for a run that ended early
float64 makespan
float64 loaded
float64 travel
uint64 evaluations
float64 seconds  # of search
Operation[] operations
Trip[] trips
float64 tardiness
bool has_due_dates  # if not, tardiness is 0
