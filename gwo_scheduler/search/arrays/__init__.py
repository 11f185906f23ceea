"""A cell and its schedules as the arrays that compiled code works on."""
