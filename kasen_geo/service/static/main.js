import { features } from "./api.js"
import { $, guarded } from "./dom.js"
import { choose, refresh } from "./jobs.js"
import { offerLookup } from "./lookup.js"
import { showMunicipalities } from "./map.js"
import { offerUpload } from "./upload.js"

offerUpload(choose)
offerLookup()
$("language").onclick = ({ target }) => void (target.hash = location.hash)
window.onhashchange = refresh
refresh()
guarded(async () => showMunicipalities(await features("zones", { properties: "municipality,zone" })))()
