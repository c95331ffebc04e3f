<launch>
  <arg name="world" description="The world file"/>
  <arg name="player" description="This vehicle's player file"/>
  <arg name="key" description="The key file that both vehicles have"/>
  <arg name="store" description="The folder where this vehicle keeps its job and its ledger"/>
  <arg name="namespace" default="/" description="The robot's namespace"/>
  <arg name="link" default="/nashveil_link" description="The topic that both vehicles share"/>
  <arg name="fleet" default="false" description="Many robots share the link and the key"/>
  <arg name="address" default="-1" description="This robot's address, for a new store; -1 is a random one"/>
  <arg name="frame" default="map" description="The frame of the world's map"/>
  <arg name="base_frame" default="base_link" description="The robot's frame in TF"/>
  <arg name="tolerance" default="0.5" description="How near a goal counts as there, in metres"/>
  <arg name="success_tolerance" default="1.0" description="The same, once Nav2 has said that it is there"/>
  <arg name="action" default="navigate_to_pose" description="Nav2's action, which tells what became of a goal"/>
  <arg name="tries" default="4" description="How many goals in a row fail before the way counts as blocked"/>
  <arg name="retry_s" default="2.0" description="The seconds before a goal is sent again"/>
  <arg name="confirm" default="false" description="Wait for `done` at each mission, handover and end"/>
  <arg name="use_sim_time" default="false" description="Stamp goals with the simulator's time"/>

  <node pkg="nashveil_ros" exec="vehicle" namespace="$(var namespace)" output="screen">
    <param name="world" value="$(var world)" type="str"/>
    <param name="player" value="$(var player)" type="str"/>
    <param name="key" value="$(var key)" type="str"/>
    <param name="store" value="$(var store)" type="str"/>
    <param name="fleet" value="$(var fleet)" type="bool"/>
    <param name="address" value="$(var address)" type="int"/>
    <param name="frame" value="$(var frame)" type="str"/>
    <param name="base_frame" value="$(var base_frame)" type="str"/>
    <param name="tolerance" value="$(var tolerance)" type="float"/>
    <param name="success_tolerance" value="$(var success_tolerance)" type="float"/>
    <param name="action" value="$(var action)" type="str"/>
    <param name="tries" value="$(var tries)" type="int"/>
    <param name="retry_s" value="$(var retry_s)" type="float"/>
    <param name="confirm" value="$(var confirm)" type="bool"/>
    <param name="use_sim_time" value="$(var use_sim_time)" type="bool"/>
    <remap from="link" to="$(var link)"/>
  </node>
</launch>
