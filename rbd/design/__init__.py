"""What can be built: the works, their quantities and costs, and the choice among them."""
