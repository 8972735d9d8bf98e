"""The columns on the soil that a wall holds back."""

from typing import Annotated

from pydantic import Field

from kasen_geo.schema import Column, Elevation

Friction = Annotated[
    float | None, Field(ge=15, le=45), Column("背面土の内部摩擦角", "If blank, that of sand", "degrees")
]
UnitWeight = Annotated[
    float | None, Field(ge=12, le=24), Column("背面土の単位体積重量", "If blank, that of fill", "kN/m3")
]
Surcharge = Annotated[
    float | None, Field(ge=0, le=200), Column("上載荷重", "On the backfill, in the earthquake", "kN/m2")
]
Groundwater = Annotated[Elevation | None, Column("地下水位", "In that soil; if blank, the boring's", "T.P. m")]
