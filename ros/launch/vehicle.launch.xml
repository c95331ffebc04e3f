<launch>
  <arg name="world" description="The world file"/>
  <arg name="player" description="This vehicle's player file"/>
  <arg name="key" description="The key file that both vehicles have"/>
  <arg name="store" description="The folder where this vehicle keeps its job and its ledger"/>
  <arg name="namespace" default="/" description="The robot's namespace"/>
  <arg name="link" default="/nashveil_link" description="The topic that both vehicles share"/>
  <arg name="frame" default="map" description="The frame of the world's map"/>
  <arg name="tolerance" default="0.5" description="How near a goal counts as there, in metres"/>
  <arg name="confirm" default="false" description="Wait for `done` at each mission, handover and end"/>
  <arg name="use_sim_time" default="false" description="Stamp goals with the simulator's time"/>

  <node pkg="nashveil_ros" exec="vehicle" namespace="$(var namespace)" output="screen">
    <param name="world" value="$(var world)" type="str"/>
    <param name="player" value="$(var player)" type="str"/>
    <param name="key" value="$(var key)" type="str"/>
    <param name="store" value="$(var store)" type="str"/>
    <param name="frame" value="$(var frame)" type="str"/>
    <param name="tolerance" value="$(var tolerance)" type="float"/>
    <param name="confirm" value="$(var confirm)" type="bool"/>
    <param name="use_sim_time" value="$(var use_sim_time)" type="bool"/>
    <remap from="link" to="$(var link)"/>
  </node>
</launch>
