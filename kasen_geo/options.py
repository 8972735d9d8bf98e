"""The choices that a run is made with."""

from pydantic import BaseModel, ConfigDict, Field

from kasen_geo.guideline.unverified import Unverified


class Options(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    crs: str | None = Field(None, description="Coordinate system of the main input, overriding the file's own")
    subsidence_m: float | None = Field(None, ge=0, le=10, description="Wide-area subsidence; if None, 0 and recorded")
    borehole_radius_m: float = Field(200.0, gt=0, le=5000, description="How far the nearest boring may be")
    spacing_m: float = Field(100.0, ge=5, le=1000, description="The longest reach that a levee line is cut into")
    unverified: Unverified = Unverified()
