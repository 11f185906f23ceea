# An order for one of the cell's parts. What is left at its default is the part's own.
# Times are seconds since the run's start.
string part
string name      # of the order, and so of its lots: rush, rush#2 and so on
uint32 quantity  # pieces
uint32 lot       # pieces that are worked and carried together
float64 release -1.0
float64 due -1.0
string due_date  # in place of `due` in a cell with a `start`, such as 2026-03-02 14:00
float64 weight -1.0
