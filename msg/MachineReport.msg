# What a machine tells the scheduler.
uint8 DONE=0    # the operation `id` is finished
uint8 FAILED=1  # the operation `id` was interrupted, and must be done again
uint8 DOWN=2    # the machine takes no work; any operation on it was interrupted
uint8 UP=3      # it takes work again

string machine
uint8 state
string id  # the command's, for DONE and FAILED
builtin_interfaces/Time stamp  # optional: a DOWN or UP older than the last one is ignored
