# Every event that has happened so far on a route. The latest message is enough for a late joiner.
string route
string[] events
