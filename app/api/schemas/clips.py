"""Clips and their motion."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field

from app.api.schemas.files import AS_TEXT, FileFields, FromJson, Strict
from app.api.schemas.searches import Seconds
from app.library.clips.record import LongText, Metadata, ShortText, Tags
from app.motion import JOINTS, Motion


class UploadForm(FileFields):
    """When a clip is replaced, what is left out keeps its value."""

    name: ShortText | None = None
    label: ShortText | None = None
    tags: Tags | None = None
    metadata: Annotated[Metadata, FromJson, AS_TEXT] | None = Field(None, description="A JSON object.")
    origin: LongText | None = Field(None, description="The folder that `import` took it from.")

    def description(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ClipPatch.model_fields if getattr(self, name) is not None}


class PutForm(UploadForm):
    replace: bool = Field(True, description="If false, an id that holds other content is a 409.")


class ClipPatch(Strict):
    """What is left out keeps its value. A null label removes it."""

    name: ShortText = Field("", min_length=1)
    label: ShortText | None = None
    tags: Tags = Field(default_factory=list)
    metadata: Metadata = Field(default_factory=dict)
    origin: LongText | None = None


class ClipQuery(Strict):
    q: ShortText = Field("", description="Words to find in id, name, label, tags and metadata.")
    label: Tags = Field([], description="Any of these labels.")
    tag: Tags = Field([], description="All of these tags.")
    origin: LongText | None = None
    limit: int = Field(50, ge=1, le=1000)
    cursor: LongText | None = None


class FileQuery(Strict):
    part: Literal["file", "skeleton", "buffer"] = "file"


class MotionQuery(Strict):
    start: Seconds | None = None
    end: Seconds | None = None
    fps: float | None = Field(None, ge=0.001, le=1000, description="The clip's own rate if left out.")


class MotionData(BaseModel):
    joints: list[str]
    fps: float
    positions: list[list[list[float]]] = Field(description="[frame][joint][xyz] in metres: Y up, the floor at zero.")


def motion_data(motion: Motion) -> dict[str, Any]:
    """A MotionData for orjson, which writes the array without making Python numbers of it."""
    return {"joints": JOINTS, "fps": motion.fps, "positions": motion.positions.round(5)}


class InspectForm(FileFields):
    preview_fps: float | None = Field(None, ge=0.001, le=120, description="Also return the motion, at up to this rate.")


class Inspection(BaseModel):
    format: str
    duration: float
    fps: float
    frames: int
    take: str | None
    takes: list[str]
    up_axis: str
    joint_map: dict[str, str]
    warnings: list[str]
    motion: MotionData | None
