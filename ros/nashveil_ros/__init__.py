"""A Nashveil vehicle as a ROS 2 node."""
