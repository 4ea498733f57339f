"""What all experiments share: a method, one trial of it, and what trials count for."""
