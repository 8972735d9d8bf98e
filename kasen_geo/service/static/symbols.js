// The product's map symbols: a shape for each type, and for each verdict a colour with a mark or a dash.

import { element } from "./dom.js"
import { verdicts, vocabulary } from "./words.js"

const PIXELS_PER_MM = 3.8
const DASHES = { solid: [], dash: [6, 4], dot: [1.5, 3] }

const corners = (count, radius, turn = 0, inner = radius) =>
  Array.from({ length: count }, (_, at) => {
    const angle = (2 * Math.PI * (at + turn)) / count
    const reach = at % 2 ? inner : radius
    return [reach * Math.sin(angle), -reach * Math.cos(angle)]
  })

const OUTLINES = {
  circle: corners(24, 7),
  pentagon: corners(5, 8),
  hexagon: corners(6, 8),
  square: corners(4, 9, 0.5),
  diamond: corners(4, 9),
  equilateral_triangle: corners(3, 10),
  star: corners(10, 10, 0, 5.5),
}
const MARKS = {
  cross2: new Path2D("M-3-3 3 3M-3 3 3-3"),
  line: new Path2D("M0-4V4"),
  circle: new Path2D("M-.8 0a.8.8 0 1 0 0-.01"),
}

export function trace(pen, points) {
  pen.beginPath()
  for (const [x, y] of points) pen.lineTo(x, y)
}

export function stroke(pen, colour, width, dashes = []) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: width })
  pen.setLineDash(dashes)
  pen.stroke()
}

export function drawMarker(pen, [x, y], verdict, type) {
  const look = verdicts[verdict]
  pen.translate(x, y)
  trace(pen, OUTLINES[vocabulary.types[type]?.shape ?? "circle"])
  pen.closePath()
  pen.fillStyle = look?.colour ?? "#fff"
  pen.fill()
  stroke(pen, vocabulary.ink, 1)
  pen.lineWidth = 1.5
  if (look?.mark) pen.stroke(MARKS[look.mark])
  pen.translate(-x, -y)
}

export function drawReach(pen, points, verdict) {
  const { colour, width_mm, dash } = verdicts[verdict]
  trace(pen, points)
  stroke(pen, vocabulary.ink, (width_mm + 0.3) * PIXELS_PER_MM)
  stroke(pen, colour, width_mm * PIXELS_PER_MM)
  if (DASHES[dash]) stroke(pen, vocabulary.ink, 0.3 * PIXELS_PER_MM, DASHES[dash])
}

export function icon(verdict, type) {
  const canvas = element("canvas", { width: 44, height: 44, ariaHidden: "true" })
  const pen = canvas.getContext("2d")
  pen.scale(2, 2)
  drawMarker(pen, [11, 11], verdict, type)
  return canvas
}

export const badge = (verdict, type, more = "") =>
  element("span", { className: "verdict", title: verdicts[verdict].meaning }, icon(verdict, type), verdicts[verdict].label + more)
