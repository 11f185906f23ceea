"""Quality-of-service profiles that publishers and subscribers must agree on."""

from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

# The last message also reaches a subscriber that joins late.
LATCHED = QoSProfile(
    depth=1, reliability=ReliabilityPolicy.RELIABLE, durability=DurabilityPolicy.TRANSIENT_LOCAL
)

# For both ends of follow_route's feedback. Each message is a step that must not be lost, and in a
# fast simulation the default depth of 10 fills within a tenth of a second.
EVERY_STEP = QoSProfile(depth=1000, reliability=ReliabilityPolicy.RELIABLE)
