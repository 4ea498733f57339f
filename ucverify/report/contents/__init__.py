"""What the page of each kind of result holds, apart from how it is laid out."""
