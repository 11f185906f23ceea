<?xml version="1.0"?>
<!-- The Khepera II: 70 mm across and 30 mm high. The smaller shapes are only a likeness.
     base_link is on the floor, midway between the wheels. The sensors' frames lie in its plane. -->
<robot name="khepera">
  <material name="board"><color rgba="0.05 0.36 0.22 1"/></material>
  <material name="sensor"><color rgba="0.95 0.95 0.95 1"/></material>

  <!-- RViz gives a whole link its first colour. -->
  <link name="base_link">
    <visual name="chassis">
      <origin xyz="0 0 0.014"/>
      <geometry><cylinder radius="0.024" length="0.024"/></geometry>
      <material name="board"/>
    </visual>
    <visual name="lower board">
      <origin xyz="0 0 0.018"/>
      <geometry><cylinder radius="0.035" length="0.002"/></geometry>
      <material name="board"/>
    </visual>
    <visual name="upper board">
      <origin xyz="0 0 0.028"/>
      <geometry><cylinder radius="0.035" length="0.002"/></geometry>
      <material name="board"/>
    </visual>
    <visual name="left wheel">
      <origin xyz="0 0.02625 0.008" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.008" length="0.004"/></geometry>
      <material name="board"/>
    </visual>
    <visual name="right wheel">
      <origin xyz="0 -0.02625 0.008" rpy="1.5708 0 0"/>
      <geometry><cylinder radius="0.008" length="0.004"/></geometry>
      <material name="board"/>
    </visual>
    <collision>
      <origin xyz="0 0 0.015"/>
      <geometry><cylinder radius="0.035" length="0.03"/></geometry>
    </collision>
  </link>

  <link name="ir_left">
    <visual>
      <origin xyz="0 0 0.027"/>
      <geometry><box size="0.006 0.008 0.006"/></geometry>
      <material name="sensor"/>
    </visual>
  </link>
  <joint name="ir_left_joint" type="fixed">
    <parent link="base_link"/>
    <child link="ir_left"/>
    <origin xyz="0.015 0.025 0" rpy="0 0 1.5708"/>
  </joint>

  <link name="ir_front_left">
    <visual>
      <origin xyz="0 0 0.027"/>
      <geometry><box size="0.006 0.008 0.006"/></geometry>
      <material name="sensor"/>
    </visual>
  </link>
  <joint name="ir_front_left_joint" type="fixed">
    <parent link="base_link"/>
    <child link="ir_front_left"/>
    <origin xyz="0.02 0.02 0" rpy="0 0 0.7854"/>
  </joint>

  <link name="ir_ahead_left">
    <visual>
      <origin xyz="0 0 0.027"/>
      <geometry><box size="0.006 0.008 0.006"/></geometry>
      <material name="sensor"/>
    </visual>
  </link>
  <joint name="ir_ahead_left_joint" type="fixed">
    <parent link="base_link"/>
    <child link="ir_ahead_left"/>
    <origin xyz="0.027 0.008 0" rpy="0 0 0"/>
  </joint>

  <link name="ir_ahead_right">
    <visual>
      <origin xyz="0 0 0.027"/>
      <geometry><box size="0.006 0.008 0.006"/></geometry>
      <material name="sensor"/>
    </visual>
  </link>
  <joint name="ir_ahead_right_joint" type="fixed">
    <parent link="base_link"/>
    <child link="ir_ahead_right"/>
    <origin xyz="0.027 -0.008 0" rpy="0 0 0"/>
  </joint>

  <link name="ir_front_right">
    <visual>
      <origin xyz="0 0 0.027"/>
      <geometry><box size="0.006 0.008 0.006"/></geometry>
      <material name="sensor"/>
    </visual>
  </link>
  <joint name="ir_front_right_joint" type="fixed">
    <parent link="base_link"/>
    <child link="ir_front_right"/>
    <origin xyz="0.02 -0.02 0" rpy="0 0 -0.7854"/>
  </joint>

  <link name="ir_right">
    <visual>
      <origin xyz="0 0 0.027"/>
      <geometry><box size="0.006 0.008 0.006"/></geometry>
      <material name="sensor"/>
    </visual>
  </link>
  <joint name="ir_right_joint" type="fixed">
    <parent link="base_link"/>
    <child link="ir_right"/>
    <origin xyz="0.015 -0.025 0" rpy="0 0 -1.5708"/>
  </joint>

  <link name="ir_rear_right">
    <visual>
      <origin xyz="0 0 0.027"/>
      <geometry><box size="0.006 0.008 0.006"/></geometry>
      <material name="sensor"/>
    </visual>
  </link>
  <joint name="ir_rear_right_joint" type="fixed">
    <parent link="base_link"/>
    <child link="ir_rear_right"/>
    <origin xyz="-0.026 -0.01 0" rpy="0 0 3.1416"/>
  </joint>

  <link name="ir_rear_left">
    <visual>
      <origin xyz="0 0 0.027"/>
      <geometry><box size="0.006 0.008 0.006"/></geometry>
      <material name="sensor"/>
    </visual>
  </link>
  <joint name="ir_rear_left_joint" type="fixed">
    <parent link="base_link"/>
    <child link="ir_rear_left"/>
    <origin xyz="-0.026 0.01 0" rpy="0 0 3.1416"/>
  </joint>
</robot>
