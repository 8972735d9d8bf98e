"""The choices that a run is made with."""

from enum import StrEnum

from pydantic import BaseModel, ConfigDict, Field

from kasen_geo.guideline.unverified import Unverified


class Effort(StrEnum):
    """Which levee sections get a deformation analysis."""

    NEEDED = "needed"  # those that screening cannot decide
    ALL = "all"
    NONE = "none"


class Options(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    crs: str | None = Field(None, description="Coordinate system of the main input, overriding the file's own")
    subsidence_m: float | None = Field(None, ge=0, le=10, description="Wide-area subsidence; if None, 0 and recorded")
    borehole_radius_m: float = Field(200.0, gt=0, le=5000, description="How far the nearest boring may be")
    spacing_m: float = Field(100.0, ge=5, le=1000, description="The longest reach that a levee line is cut into")
    analysis: Effort = Field(Effort.NEEDED, description="Which levee sections get a deformation analysis")
    jobs: int | None = Field(None, ge=1, le=1024, description="Processes for the analyses; if None, one for each core")
    unverified: Unverified = Unverified()
