"""Set-ups, places, closed times and due dates as arrays, and the decoder that keeps them."""
