"""What a check can compare. The keys are stored in the results."""

from kasen_geo.messages import Text

ASPECTS = {
    "concrete_stress": Text("compression in the concrete", "コンクリートの圧縮応力度"),
    "bar_stress": Text("tension in the bars", "鉄筋の引張応力度"),
    "steel_stress": Text("bending stress in the steel", "鋼材の曲げ応力度"),
    "steel_shear": Text("shear stress in the steel", "鋼材のせん断応力度"),
    "shear": Text("shear force", "せん断力"),
    "moment": Text("bending moment", "曲げモーメント"),
    "tension": Text("axial tension", "軸引張力"),
    "inertia": Text("inertia against the horizontal capacity", "慣性力と地震時保有水平耐力"),
    "residual": Text("residual displacement", "残留変位"),
    "jamming": Text("residual angle against that which jams the gate", "残留変形角とゲートの開閉を妨げない変形角"),
    "ground_pressure": Text("pressure on the ground", "地盤反力度"),
    "eccentricity": Text("eccentricity of the load", "荷重の偏心量"),
    "sliding": Text("sliding force", "滑動力"),
    "sway": Text("horizontal displacement", "水平変位"),
    "push_in": Text("compression of a pile", "杭の押込み力"),
    "pull_out": Text("pull on a pile", "杭の引抜き力"),
    "yield": Text("horizontal force against that at yield", "水平力と基礎の降伏耐力"),
    "ductility": Text("ductility of the foundation", "基礎の応答塑性率"),
    "tilt": Text("rotation of the foundation", "基礎の回転角"),
    "rigidity": Text("beta times the overhang", "βλ"),
    "pile_punching": Text("punching by a pile", "杭による押抜きせん断応力度"),
    "pier_punching": Text("punching by a pier", "堰柱による押抜きせん断応力度"),
    "buckling": Text("buckling of a girder", "主桁の座屈"),
    "skin_plate": Text("stress in the skin plate", "スキンプレートの応力度"),
    "stiffener": Text("stress in a stiffener", "補助桁の応力度"),
    "opening": Text("opening of the joint", "継手の開口量"),
    "step": Text("step at the joint", "継手の目違い量"),
    "angle": Text("angle at the joint", "継手の折れ角"),
}
