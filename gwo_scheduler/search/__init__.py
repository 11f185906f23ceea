"""From a cell to a schedule. The entry points lie here, and the algorithms below."""
