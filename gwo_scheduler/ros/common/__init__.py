"""What the nodes of both packages share."""
