cmake_minimum_required(VERSION 3.20)

# The list of gwo_scheduler/ros/common/ros_release.py. The leading space stops CMake's line wrapping.
set(too_old "kinetic|lunar|melodic|noetic|ardent|bouncy|crystal|dashing|eloquent|foxy|galactic|humble|iron")
if("$ENV{ROS_DISTRO}" MATCHES "^(${too_old})$")
  message(FATAL_ERROR " ROS $ENV{ROS_DISTRO} is not supported: use ROS 2 Jazzy, Kilted or newer")
endif()

project(gwo_scheduler)

find_package(ament_cmake REQUIRED)
find_package(ament_cmake_python REQUIRED)
find_package(builtin_interfaces REQUIRED)
find_package(rosidl_default_generators REQUIRED)

file(GLOB interfaces RELATIVE "${PROJECT_SOURCE_DIR}" CONFIGURE_DEPENDS
  msg/*.msg srv/*.srv action/*.action)
rosidl_generate_interfaces(${PROJECT_NAME} ${interfaces} DEPENDENCIES builtin_interfaces)

ament_python_install_package(khepera_driver)

install(DIRECTORY config launch resource DESTINATION share/${PROJECT_NAME}
  PATTERN __pycache__ EXCLUDE)
file(GLOB programs CONFIGURE_DEPENDS scripts/entry/*)
file(GLOB nodes CONFIGURE_DEPENDS scripts/entry/*_node)
install(PROGRAMS ${programs} DESTINATION lib/${PROJECT_NAME})
list(REMOVE_ITEM programs ${nodes})
install(PROGRAMS ${programs} DESTINATION bin)

ament_export_dependencies(rosidl_default_runtime)
ament_package()

# The generator owns the Python package gwo_scheduler, so our modules are laid beside its own, and
# our __init__.py must be installed after its empty one. After Kilted, ament_package() installs that.
install(DIRECTORY gwo_scheduler/ DESTINATION "${PYTHON_INSTALL_DIR}/${PROJECT_NAME}"
  PATTERN __pycache__ EXCLUDE)
