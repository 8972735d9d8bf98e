// What lies under the results: the municipalities by zone, and GSI's tiles if they are asked for.

import { stroke, trace } from "./symbols.js"
import { boundsOf, project } from "./view.js"
import { vocabulary } from "./words.js"

export const FONT = "12px sans-serif"
const SEA = "#cddeeb"
const NAMED_FROM_SCALE = 2 ** 18
const MOST_TILES = 400

export function label(pen, text, [x, y], colour, align) {
  Object.assign(pen, { font: FONT, textAlign: align, textBaseline: "middle", lineJoin: "round" })
  Object.assign(pen, { strokeStyle: "#fffd", lineWidth: 3, fillStyle: colour })
  pen.setLineDash([])
  pen.strokeText(text, x, y)
  pen.fillText(text, x, y)
}

export class Backdrop {
  hasTiles = false
  #areas = []
  #tiles = new Map()

  constructor(redraw) {
    this.redraw = redraw
  }

  set municipalities(features) {
    this.#areas = features.flatMap(({ geometry, properties }) =>
      geometry.coordinates.map(polygon => {
        const rings = polygon.map(ring => ring.map(project))
        return { ...properties, rings, box: boundsOf(rings[0]) }
      }),
    )
  }

  draw(pen, frame) {
    pen.fillStyle = SEA
    pen.fillRect(0, 0, ...frame.size)
    const areas = this.#areas.filter(area => frame.shows(area.box))
    for (const area of areas) this.#drawArea(pen, frame, area)
    if (this.hasTiles) this.#drawTiles(pen, frame)
    else if (frame.scale >= NAMED_FROM_SCALE) areas.forEach(area => this.#name(pen, frame, area))
  }

  #drawArea(pen, frame, { rings, box, zone }) {
    const across = (box[2] - box[0] + box[3] - box[1]) * frame.scale
    const every = Math.ceil(rings[0].length / (across * 3 + 3)) // no more corners than can be seen
    trace(pen, [])
    for (const ring of rings) {
      pen.moveTo(...frame.toScreen(ring[0]))
      for (let at = every; at < ring.length; at += every) pen.lineTo(...frame.toScreen(ring[at]))
      pen.closePath()
    }
    pen.fillStyle = vocabulary.zones[zone]
    pen.fill("evenodd")
    stroke(pen, frame.scale < NAMED_FROM_SCALE / 8 ? vocabulary.zones[zone] : "#a9aeb3", 0.6)
  }

  #name(pen, frame, { box, municipality, zone }) {
    const middle = frame.toScreen([(box[0] + box[2]) / 2, (box[1] + box[3]) / 2])
    if ((box[2] - box[0]) * frame.scale > 90) label(pen, `${municipality} ${zone}`, middle, "#6b7178", "center")
  }

  #drawTiles(pen, frame) {
    const level = Math.min(Math.max(Math.round(Math.log2(frame.scale / 256)), 2), 18)
    const count = 2 ** level
    const [left, top, right, bottom] = frame.bounds.map(edge => Math.floor(Math.min(Math.max(edge * count, 0), count - 1)))
    for (let x = left; x <= right; x++) {
      for (let y = top; y <= bottom; y++) {
        const tile = this.#tile(`${vocabulary.tiles}/${level}/${x}/${y}.png`)
        const side = frame.scale / count + 0.5
        if (tile.naturalWidth) pen.drawImage(tile, ...frame.toScreen([x / count, y / count]), side, side)
      }
    }
  }

  #tile(src) {
    if (!this.#tiles.has(src)) {
      if (this.#tiles.size >= MOST_TILES) this.#tiles.delete(this.#tiles.keys().next().value)
      this.#tiles.set(src, Object.assign(new Image(), { referrerPolicy: "no-referrer", onload: this.redraw, src }))
    }
    return this.#tiles.get(src)
  }
}
