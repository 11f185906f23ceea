# Leaves out the interfaces' C++ half, where ROS comes from wheels: they have no rclcpp to use it.
find_package(rosidl_default_generators REQUIRED)
list(FILTER AMENT_EXTENSIONS_rosidl_generate_idl_interfaces EXCLUDE REGEX "^[a-z_]+_cpp:")
