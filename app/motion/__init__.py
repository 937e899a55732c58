"""Motion and its 16 joints."""

from app.motion.joints import JOINTS, Body
from app.motion.motion import MIN_SECONDS, Motion

__all__ = ["JOINTS", "MIN_SECONDS", "Body", "Motion"]
