"""The real message is a list of `TransformStamped`. This one is a single one, which reads as such a list."""

from geometry_msgs.msg import TransformStamped as TFMessage

TFMessage.transforms = property(lambda self: [self])
