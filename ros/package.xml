<?xml version="1.0"?>
<package format="3">
  <name>nashveil_ros</name>
  <version>0.1.1</version>
  <description>A Nashveil vehicle as a node. It needs the Python package nashveil.</description>
  <!-- The format demands these two. The project has named no maintainer, and chosen no licence. -->
  <maintainer email="none@example.invalid">None named</maintainer>
  <license>None chosen</license>

  <exec_depend>action_msgs</exec_depend>
  <exec_depend>geometry_msgs</exec_depend>
  <exec_depend>launch_ros</exec_depend>
  <exec_depend>launch_xml</exec_depend>
  <exec_depend>nav_msgs</exec_depend>
  <exec_depend>rcl_interfaces</exec_depend>
  <exec_depend>rclpy</exec_depend>
  <exec_depend>std_msgs</exec_depend>
  <exec_depend>tf2_msgs</exec_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
